from tests.clocks import work_clock  # noqa: F401 - a fixture
