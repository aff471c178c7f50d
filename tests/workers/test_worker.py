import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from moveleira_gui.i18n import set_language
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Progress
from moveleira_gui.workers import family
from moveleira_gui.workers import worker as worker_module
from moveleira_gui.workers.logs import log_path
from moveleira_gui.workers.messages import Compiling, Failed, Finished, Ready, WorkerError
from moveleira_gui.workers.worker import Worker
from tests.processes import is_gone, wait_until

PLANNERS = "tests.workers.planners:"


@pytest.fixture
def worker():
    made = Worker(warm_up="", patience=300)
    yield made
    made.close()


def first(worker, wanted):
    return wait_until(lambda: next(filter(wanted, worker.poll()), None))


def outcome(worker):
    return first(worker, lambda event: isinstance(event, Finished | Failed))


def first_result(worker):
    return first(worker, lambda event: isinstance(event, Progress) and event.result).result


def assert_next_solve_works(worker):
    worker.solve(PLANNERS + "echo", "again")
    assert outcome(worker).result[0] == "again"


def test_one_process_serves_each_solve_in_the_current_language(worker):
    large = list(range(300_000))  # more than a pipe holds
    worker.solve(PLANNERS + "echo", large)
    value, spoken, pid = outcome(worker).result
    assert (value, spoken) == (large, "en")
    set_language("pt")
    worker.solve(PLANNERS + "echo", value=2)
    assert outcome(worker).result == (2, "pt", pid)
    assert "a solver's chatter" in log_path().read_text("utf-8")


def test_stop_returns_the_planners_best(worker):
    worker.solve(PLANNERS + "until_stopped")
    assert first_result(worker) == "first"
    worker.stop()
    worker._wait(300)  # a busy machine must not turn this into a forced end
    assert outcome(worker) == Finished("best")
    assert not worker.busy


def test_a_new_solve_replaces_a_running_one(worker):
    worker.solve(PLANNERS + "until_stopped")
    first_result(worker)
    assert_next_solve_works(worker)


def test_a_refusal_arrives_with_its_problems(worker):
    worker.solve(PLANNERS + "refuse")
    error = outcome(worker).error
    assert isinstance(error, InputError)
    assert error.problems[0].row == 3


@pytest.mark.parametrize("planner", ["fault", "crash"])
def test_a_breakdown_gives_a_message_and_the_best_so_far(worker, planner):
    worker.solve(PLANNERS + planner)
    failed = outcome(worker)
    assert isinstance(failed.error, WorkerError)
    assert str(log_path()) in str(failed.error)
    assert failed.best == "first"
    assert planner == "crash" or "ZeroDivisionError" in log_path().read_text("utf-8")
    assert_next_solve_works(worker)


def test_a_killed_worker_takes_its_solver_program_along(worker):
    worker.solve(PLANNERS + "hang")
    program = first_result(worker)
    psutil.Process(worker.pid).kill()
    assert "ended unexpectedly" in str(outcome(worker).error)
    wait_until(lambda: is_gone(program))


def test_a_worker_that_died_while_idle_is_replaced_in_silence(worker):
    assert_next_solve_works(worker)
    pid = worker.pid
    psutil.Process(pid).kill()
    wait_until(lambda: is_gone(pid) and (worker.poll() == [] and worker.pid is None))
    assert_next_solve_works(worker)


def test_a_hanging_worker_is_ended_with_the_best_so_far(worker, monkeypatch):
    worker.solve(PLANNERS + "hang")
    program, pid = first_result(worker), worker.pid
    now = worker_module.time.monotonic
    with monkeypatch.context() as later:
        later.setattr(worker_module.time, "monotonic", lambda: now() + 301)
        (failed,) = worker.poll()
    assert "stopped answering" in str(failed.error)
    assert failed.best == program
    wait_until(lambda: is_gone(pid) and is_gone(program))
    assert_next_solve_works(worker)


def test_stop_ends_a_deaf_planner_by_force(worker, monkeypatch):
    monkeypatch.setattr(worker_module, "STOP_PATIENCE", 0.1)
    worker.solve(PLANNERS + "hang")
    program = first_result(worker)
    worker.stop()
    assert outcome(worker) == Finished(program)
    wait_until(lambda: is_gone(program))


def test_a_first_start_says_that_it_compiles_and_stop_does_not_wait_for_it(tmp_path, monkeypatch):
    monkeypatch.setenv("MOVELEIRA_KERNELS", str(tmp_path / "João da Silva"))
    worker = Worker(warm_up=PLANNERS + "slow_warm_up")
    try:
        worker.solve(PLANNERS + "echo", 1)
        first(worker, lambda event: event == Compiling())
        worker.stop()
        assert worker.poll() == [Finished(None)]
        assert worker.compiling
    finally:
        worker.close()


PARENT = """
import sys, time
pipe, sys.stdout, sys.stderr = sys.stdout, None, None  # as under pythonw
from moveleira_gui.workers.worker import Worker
worker = Worker(warm_up="", patience=300)
worker.solve("tests.workers.planners:hang")
while True:
    for event in worker.poll():
        if getattr(event, "result", None):
            print(worker.pid, event.result, file=pipe, flush=True)
    time.sleep(0.01)
"""


def test_nothing_outlives_a_killed_parent():
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, cwd=root) as run:
        pids = [int(pid) for pid in run.stdout.readline().split()]
        assert len(pids) == 2 and not any(map(is_gone, pids))
        run.kill()
    wait_until(lambda: all(map(is_gone, pids)))


def test_a_process_warms_up_on_its_arguments_and_ends_with_its_connection(tmp_path):
    process, connection = family.spawn("os:mkdir", str(tmp_path / "warmed up"))
    try:
        with connection:
            while connection.recv() != (0, Ready()):
                pass
            assert (tmp_path / "warmed up").is_dir() and process.poll() is None
        wait_until(lambda: process.poll() is not None)
    finally:
        family.kill(process)
