import math

import pytest

from planner import verify
from planner.model.values import Value
from planner.solvers.run import Run, greatest_sound_bound
from planner.solvers.scene import build_scenes, rule_out_starts, rule_out_targets
from planner.solvers.stop import StopRule
from tests.planner.solvers.test_proofs import prove
from tests.planner.solvers.vehicle_scenes import VEHICLES, scene_round_a_plan


def assert_no_proof_contradicts(scenario, plan, steps=300):
    assert verify(scenario, plan) == []
    run = Run(scenario, "test", Value(), StopRule())
    scenes = build_scenes(run)
    assert not (rule_out_starts(run, scenes) or rule_out_targets(run, scenes))
    prover = prove(scenario, steps=steps)
    assert prover.failure is None
    assert prover.bounds.bound <= greatest_sound_bound(scenario, plan.finish_time)
    return prover.bounds.bound
