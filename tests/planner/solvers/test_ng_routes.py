"""The ng-route bound, driven alone so that small scenarios can check it."""

import math

import numpy as np
import pytest

from planner.bench.generator import generate_with_witness
from planner.solvers.continuous.bounds.barriers import build_barriers
from planner.solvers.continuous.bounds.ng.leg_table import build_leg_table
from planner.solvers.continuous.bounds.ng.search import NgSearch
from planner.solvers.continuous.problem import build_problem
from tests.planner.solvers.test_proofs import (
    at,
    bound_without_sweeps,
    brute_force,
    built_round_a_plan,
    prover_for,
)


def finished(work):
    try:
        while True:
            next(work)
    except StopIteration as ended:
        return ended.value


def ng_bound(scenario, deadline, buckets=256):
    """Return the bound from ever later deadlines, and the last relaxed tour."""
    scenes = prover_for(scenario)._scenes
    problem = build_problem(scenes)._replace(slack=scenario.length_tolerance)
    table = finished(build_leg_table(problem, np.arange(len(problem.stops)), deadline, buckets))
    search = NgSearch(problem, table, finished(build_barriers(scenario, scenario.agents[0])))
    outcome, trial = None, 0.9 * deadline
    while not search.exhausted:
        outcome = finished(search.attempt(trial, deadline))
        trial = max(trial, outcome.finish) * 1.05
    return outcome


@pytest.mark.parametrize("seed", range(12))
def test_fixed_targets_match_brute_force(scene, seed):
    rng = np.random.default_rng(seed)
    end, services = [(0, 0), None, (5, 5)][seed % 3], rng.choice([0.0, 2.0], 7)
    points = rng.uniform(-6, 6, (7, 2))[rng.integers(7, size=7)].tolist()  # some coincide
    opens = np.sort(rng.uniform(0, 60, (7, 2, 1)), axis=1) + np.array([[0], [21]])
    windows = (opens + rng.choice([0, 20, 20], (7, 2, 1)) * np.array([0, 1])).tolist()
    targets = [at(*p, *w, service=s) for p, w, s in zip(points, windows, services, strict=True)]
    optimum = brute_force(points, windows, services, end)
    finish, tour = ng_bound(scene(targets, end=end), min(1.01 * optimum, 100))
    if optimum < math.inf:
        assert optimum * 0.99 <= finish <= optimum
        assert sorted(stop for stop, _ in tour) == list(range(7))
    else:
        assert finish > 100


@pytest.mark.parametrize("seed", range(40))
def test_a_scenario_built_round_a_plan_is_never_ruled_out(seed):
    scenario, plan = built_round_a_plan(seed)
    finish, tour = ng_bound(scenario, plan.finish_time, [12, 200][seed % 4 // 2])
    assert tour
    assert finish <= plan.finish_time


@pytest.mark.parametrize("seed", range(4))
def test_moving_targets_among_obstacles_match_the_small_exact_search(seed):
    scenario, witness = generate_with_witness(13, 30, 50, seed)
    optimum = bound_without_sweeps(scenario, witness.finish_time)
    assert 0.99 * optimum <= ng_bound(scenario, 1.002 * optimum, 1024).finish <= optimum * 1.000001


def test_more_coincident_targets_than_a_route_remembers(scene):
    finish, _ = ng_bound(scene([(3, 4)] * 12), 10.1)
    assert 9.99 <= finish <= 10


def test_the_prover_closes_the_gap_above_twenty_moving_targets():
    scenario, witness = generate_with_witness(24, 0, 60, 1)
    bounds = prover_for(scenario).bounds
    bounds.best = witness.finish_time
    for effort in bounds.work():
        bounds.spent += effort
        if len(bounds.hint or []) == 24:
            break
    assert bounds.hint[-1][1] < bounds.bound <= witness.finish_time
