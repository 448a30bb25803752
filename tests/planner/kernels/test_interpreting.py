"""With an empty cache, a solve can run its kernels as plain Python."""

import json
import os
import subprocess
import sys

import pytest

import planner
from planner.kernels.dispatcher import if_not_cached
from planner.kernels.heap import push
from planner.kernels.records import Record


class Entry(Record):
    key: float


PROGRAM = """
import json, sys, threading, planner

def first_plan(scenario):
    found = threading.Event()
    return planner.solve(
        scenario,
        time_limit=None,
        max_iterations=5,
        settings={"threads": 1, "prove": False},
        progress=lambda progress: progress.plan and found.set(),
        cancel=found,
        interpret=True,
    )

plans = [first_plan(planner.load_scenario(path)) for path in sys.argv[1:]]
print(json.dumps([planner.is_compiled(), [plan.finish_time for plan in plans]]))
"""


def test_interpreted_kernels_give_the_compiled_plans_and_compile_nothing(tmp_path):
    names = {"island-ferries", "fast-targets", "ride-along", "tight-windows"}
    paths = [path for path in planner.example_paths() if path.stem in names]

    def run(**environment):
        command = [sys.executable, "-W", "error", "-c", PROGRAM, *paths]
        return json.loads(subprocess.check_output(command, env=os.environ | environment))

    planner.prepare()
    (was_cold, interpreted), (was_warm, compiled) = run(NUMBA_CACHE_DIR=str(tmp_path)), run()
    assert (was_cold, was_warm) == (False, True)
    assert len(interpreted) == len(names)
    assert all(
        abs(one / other - 1) < 1e-6 for one, other in zip(interpreted, compiled, strict=True)
    )
    assert not list(tmp_path.rglob("*.kernel"))


def test_an_interpreted_kernel_can_be_stopped_half_way():
    def stop():
        raise TimeoutError

    heap = Entry.table(4)
    with if_not_cached("interpret", stop), pytest.raises(TimeoutError):
        push(heap, 0)
    assert push(heap, 0) == 1
