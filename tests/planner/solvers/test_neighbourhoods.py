"""The search through discs, for a point and for an agent with a turn radius."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

from planner.geometry.dubins import Pose, advance, dubins_path, path_length
from planner.kernels.dispatcher import KernelDispatcher
from planner.solvers.tsp.neighbourhoods import search as searching
from planner.solvers.tsp.neighbourhoods import visits
from planner.solvers.tsp.neighbourhoods.search import NeighbourhoodSearch

PI, FREE = math.pi, math.nan
HOME, EAST = Pose(0, 0, FREE), Pose(0, 0, 0)
ROOMY = (-50, -50, 50, 50)


def trace(a, b, radius):
    """Return the length of the shortest way between two poses, and places along it."""
    if radius == 0:
        return math.dist(a[:2], b[:2]), [a[:2], b[:2]]
    pose, places = Pose(*a), []
    path = dubins_path(pose, Pose(*b), radius, radius)
    for length, curvature in zip(path[:3], path[3:], strict=True):
        places += [advance(pose, curvature, along)[:2] for along in np.linspace(0, length, 12)]
        pose = advance(pose, curvature, length)
    return path_length(path), places


def assert_exact(search, discs, start, end, radius, workspace):
    discs, poses = np.reshape(discs, (-1, 3))[search.order], search.poses
    assert sorted(search.order) == list(range(len(discs))) and len(poses) == len(discs) + 2
    assert (np.hypot(*(poses[1:-1, :2] - discs[:, :2]).T) <= discs[:, 2] + 1e-7).all()
    for pose, wanted in (poses[0], start), (poses[-1], poses[-2] if end is None else end):
        assert all(math.isnan(b) or a == b for a, b in zip(pose, wanted, strict=True))
    legs = [trace(a, b, radius) for a, b in itertools.pairwise(poses)]
    assert sum(length for length, _ in legs) == pytest.approx(search.length, abs=1e-6)
    places = np.vstack([places for _, places in legs])
    assert (places >= np.subtract(workspace[:2], 1e-7)).all()
    assert (places <= np.add(workspace[2:], 1e-7)).all()


def solved(discs, start, end, radius, workspace=ROOMY, steps=60, seed=0, order=None):
    search = NeighbourhoodSearch(discs, start, end, radius, workspace, (seed,), order)
    for step in range(steps):
        before = search.length
        assert search.step(step / steps) == (search.length < before)
    assert_exact(search, discs, start, end, radius, workspace)
    return search


def random_discs(seed, count, side, widest):
    random = np.random.default_rng(seed)
    ranges = random.uniform(-0.2, 1, count).clip(0) * widest
    return np.column_stack([random.uniform(-side, side, (count, 2)), ranges])


@pytest.mark.parametrize(
    ("discs", "start", "end", "radius", "length"),
    [
        ([], HOME, Pose(3, 4, FREE), 0, 5),
        ([], EAST, None, 1, 0),
        ([(1, 0, 2), (0, 0, 0)], EAST, EAST, 1, 0),
        ([(10, 0, 2)], HOME, HOME, 0, 16),
        ([(10, 0, 2), (5, 1, 1)], HOME, None, 0, 8),
        ([(4, 5, 2)], HOME, Pose(8, 0, FREE), 0, 10),  # reflected off the disc
        ([(14, 3, 5), (14, -3, 5)], HOME, HOME, 0, 20),  # the corner of their overlap
        ([(3, 0, 0), (3, 0, 0), (3, 4, 0)], HOME, HOME, 0, 12),
        ([(0, 3, 1), (1, 1, 0)], EAST, EAST, 1, 2 * PI),
        ([(12, 1, 1)], EAST, EAST, 1, 20 + 2 * PI),  # a racetrack
        ([(0, 10, 2)], HOME, None, 1, 8),
        ([(1, 10, 2)], EAST, None, 1, PI / 2 + 7),
    ],
)
def test_lengths_worked_out_on_paper(discs, start, end, radius, length):
    assert solved(discs, start, end, radius).length == pytest.approx(length, rel=1e-4)


def test_a_disc_centred_outside_the_workspace_is_met_inside():
    search = solved([(14, 4, 5)], HOME, None, 0, workspace=(0, -1, 20, 1))
    assert search.poses[1, :2] == pytest.approx([10, 1])


def test_a_turn_that_would_leave_the_workspace_is_made_elsewhere():
    start, end, discs = Pose(0, 0, 0), Pose(0, 1, PI), [(3, 0.5, 2)]
    free = solved(discs, start, end, 1)
    assert solved(discs, start, end, 1, workspace=(-1, -0.1, 9, 4)).length > free.length + 0.01


@pytest.mark.parametrize(("disc", "radius"), [((9, 0, 1), 0), ((-2, 0, 0), 5)])
def test_no_path_within_the_workspace_gives_no_length(disc, radius):
    search = NeighbourhoodSearch([disc], EAST, EAST, radius, (-3, -3, 3, 3), (0,))
    assert not any(search.step(0.0) for _ in range(200))
    assert search.stalled and search.length == math.inf


def tautest(discs):
    """Return the shortest round trip from the origin through discs in this order."""

    def length(offsets):
        places = np.vstack([(0, 0), discs[:, :2] + discs[:, 2:] * offsets.reshape(-1, 2), (0, 0)])
        return np.hypot(*np.diff(places, axis=0).T).sum()

    inside = {"type": "ineq", "fun": lambda offsets: 1 - (offsets.reshape(-1, 2) ** 2).sum(axis=1)}
    return minimize(length, np.zeros(2 * len(discs)), constraints=inside, method="SLSQP").fun


@pytest.mark.parametrize("seed", range(3))
def test_a_point_matches_brute_force(seed):
    discs = random_discs(seed, 5, 10, 5)
    orders = [list(order) for order in itertools.permutations(range(5)) if order[0] < order[-1]]
    best = min(tautest(discs[order]) for order in orders)
    assert solved(discs, HOME, HOME, 0).length == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_turning_agent_beats_brute_force_over_sampled_poses(seed):
    discs, angles = random_discs(seed, 4, 4, 1), np.linspace(0, math.tau, 12, endpoint=False)
    layers = [
        [Pose(x - s * r * math.sin(a), y + s * r * math.cos(a), a) for a in angles for s in (-1, 1)]
        for x, y, r in discs.tolist()
    ] + [[EAST]]
    lengths = {
        (i, j): np.array([[path_length(dubins_path(a, b, 2, 2)) for b in to] for a in source])
        for (i, source), (j, to) in itertools.permutations(enumerate(layers), 2)
    }
    best = math.inf
    for order in itertools.permutations(range(4)):
        costs = np.zeros(1)
        for pair in itertools.pairwise([4, *order, 4]):
            costs = (costs[:, None] + lengths[pair]).min(axis=0)
        best = min(best, costs[0])
    assert solved(discs, EAST, EAST, 2, steps=80).length <= best


@pytest.mark.parametrize("seed", range(24))
def test_every_tour_is_exact_and_as_short_as_the_annealing_took_it_to_be(seed):
    radius, offset = [0, 0.3, 2][seed % 3], [0, 4e6][seed // 12]
    discs = random_discs(seed, 60, 10, [1, 8][seed % 2]) + (offset, offset, 0)
    side = 10 + 1.5 * radius
    start, workspace = Pose(offset, offset, [1, FREE][seed % 5 % 2]), offset + side * np.sign(ROOMY)
    end = None if seed % 4 < 2 else start._replace(x=offset + 3)
    search = solved(discs, start, end, radius, workspace, steps=12, seed=seed)
    assert search.length == pytest.approx(search._best.totals.cost, abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_paths_that_tie_on_a_grid_never_uncover_a_disc(seed):
    discs = np.column_stack([np.random.default_rng(seed).integers(-4, 5, (60, 2)), np.zeros(60)])
    search = NeighbourhoodSearch(discs, EAST, EAST, 2, ROOMY, (seed,))
    for _ in range(8):
        search.step(0.0)
        assert search.length <= search._annealing.best.totals.cost + 1e-6


def test_a_ring_of_many_discs_is_toured_along_its_inside():
    angles = np.random.default_rng(0).permutation(300) * math.tau / 300
    discs = np.column_stack([20 * np.cos(angles), 20 * np.sin(angles), np.full(300, 0.5)])
    start = Pose(19.5, 0, PI / 2)
    for radius in 0, 3:
        length = solved(discs, start, start, radius, steps=25).length
        assert length == pytest.approx(19.5 * math.tau, rel=2e-3)


@pytest.mark.parametrize("radius", [0, 2])
def test_a_seed_fixes_the_result(radius):
    discs = random_discs(0, 80, 20, 2)
    first, again, other = (solved(discs, EAST, EAST, radius, steps=5, seed=s) for s in (1, 1, 2))
    assert np.array_equal(first.poses, again.poses)
    assert not np.array_equal(first.poses, other.poses)


def test_a_warm_start_gives_the_first_tour():
    discs = [(9, 0, 0), (0, 9, 0), (9, 9, 0)]
    assert solved(discs, HOME, HOME, 0, steps=1, order=[0, 1, 2]).order.tolist() == [0, 1, 2]


def test_a_small_search_stalls_without_a_budget():
    search = NeighbourhoodSearch(random_discs(0, 5, 10, 2), EAST, EAST, 1, ROOMY, (0,))
    steps = next(step for step in range(1000) if not search.step(0.0) and search.stalled)
    assert 10 < steps < 300


@pytest.mark.parametrize("radius", [0, 1])
def test_the_kernels_also_run_as_plain_python(radius, monkeypatch):
    for module in searching, visits:
        for name, value in vars(module).items():
            if isinstance(value, KernelDispatcher):
                monkeypatch.setattr(module, name, value.py_func)
    monkeypatch.setattr(searching, "TRIALS", searching.TRIALS._replace(step_work=30_000))
    with np.errstate(over="ignore"):  # the random numbers wrap round
        search = solved([(12, 1, 1), (5, 0, 0.5), (5, 0, 0.5)], EAST, EAST, radius, steps=6)
    assert 22 < search.length < 27
