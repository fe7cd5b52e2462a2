"""What every Python peer shares. Import it first, so that a missing package reads as "not installed"."""

import json
import sys
import time

NOT_INSTALLED = 77


def _exit_if_not_installed(kind, error, traceback):
    sys.__excepthook__(kind, error, traceback)
    sys.exit(NOT_INSTALLED if issubclass(kind, ModuleNotFoundError) else 1)


sys.excepthook = _exit_if_not_installed


def read_input():
    """The row's input. `np.array(rows, dtype=float)` turns its nulls into NaN."""
    return json.load(sys.stdin)


def _time_run(work, run_ms):
    start, calls = time.process_time(), 0
    while True:
        work()
        calls += 1
        spent = 1000 * (time.process_time() - start)
        if spent >= run_ms:
            return spent / calls


def quickest_ms(work, runs=15, run_ms=200, warm_up=True):
    """The processor time of one call in the quickest run. Work that takes seconds needs no warm-up."""
    if warm_up:
        _time_run(work, run_ms)
    return min(_time_run(work, run_ms) for _ in range(runs))


def report(**values):
    print(json.dumps(values, default=lambda array: array.tolist()))
