import subprocess
import sys

import pytest

from moveleira_gui.shop.bounds import FalseBoundWarning, checked, gap, show_gap


def test_a_bound_within_rounding_of_the_cost_is_a_proof_and_a_cent_below_is_not():
    assert checked(0.1 + 0.2, 0.3) == 0.3
    assert checked(999_999.99, 1_000_000) < 1_000_000


def test_a_bound_above_a_plans_cost_fails_a_test():
    with pytest.raises(FalseBoundWarning):
        checked(301, 300)


def test_for_a_user_it_is_dropped_and_logged(monkeypatch):
    monkeypatch.delenv("PYTHONWARNINGS")
    program = """
from moveleira_gui.shop.bounds import checked
from moveleira_gui.workers.logs import log_path, start_logging
start_logging()
print(checked(301, 300), "301 is above a plan that costs 300" in log_path().read_text())
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == ("None True", "")


def test_the_gap_is_a_share_of_the_bound_and_is_rounded_up():
    assert (gap(200, 300), gap(300, 300), gap(0, 300), gap(None, 300)) == (0.5, 0, None, None)
    assert [show_gap(share) for share in (0.5, 1 / 3, 1e-12)] == ["50 %", "33.34 %", "0.01 %"]
