"""One leg: a lazy A* from the labels at the last stop to samples of the next, and of vias."""

from planner.geometry.collision import NOTHING
from planner.geometry.events import Event
from planner.geometry.tracks import position
from planner.geometry.vectors import norm
from planner.geometry.world import World
from planner.kernels.arrays import Flags
from planner.kernels.jit import inline, non_literal
from planner.kernels.rng import below
from planner.solvers.continuous.paths.leg import FOUND, IMPOSSIBLE, OUT_OF_BUDGET
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.steering.labels import settle
from planner.solvers.continuous.steering.links import add_link, may_link, rank_of, try_top_link
from planner.solvers.continuous.steering.moves import Trajectory
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import VIA, KnownRoutes, Search, scaled
from planner.solvers.continuous.steering.timing import point_visit
from planner.solvers.continuous.steering.vias import add_detour, add_guide_vias, add_known_way
from planner.solvers.continuous.steering.visits import (
    add_visits,
    earliest_source,
    set_aim,
    visits_for,
)
from planner.solvers.continuous.vehicles.limits import manoeuvre_time, starts_at_rest
from planner.solvers.continuous.vehicles.state import State, load


@inline
def search_leg(
    problem: Problem,
    world: World,
    is_static: Flags,
    known: KnownRoutes,
    search: Search,
    unwritten: Trajectory,
) -> int:
    """Add labels for the leg in hand, and return FOUND if any is at its stop."""
    leg, vehicle = search.leg, problem.agents[search.leg.agent]
    start, reach = search.labels[earliest_source(search)].departure, problem.stops[leg.stop].range
    met = point_visit(problem, leg, Event(start.time, start.x, start.y), leg.not_before, reach)
    if met.time >= leg.cutoff and not leg.visits:
        return IMPOSSIBLE
    leg.samples = leg.queued = leg.vias = 0
    for index in range(leg.stage.first, leg.labels):
        search.labels[index].misses_to_visits = search.labels[index].misses_to_vias = 0
    hoped = met.time + STEERING.usual_loss * manoeuvre_time(vehicle)
    if leg.guidance:
        leg.last_rank = add_guide_vias(vehicle, search) + 1
    else:
        is_first = leg.stage.source == end_stop(problem, leg.agent)
        leg.last_rank = add_known_way(vehicle, known, search, is_first) + 1
        _meet_at_once(problem, world, search, unwritten)
    budget = scaled(leg, STEERING.leg_work + STEERING.guided_work * (leg.last_rank - 1))
    work_limit, draws, old_labels, old_samples = leg.work + budget, 0, leg.stage.first, 0
    while leg.work < work_limit and leg.labels < len(search.labels):
        if leg.spread == 0 and leg.visits:
            break
        has_linked = old_samples == leg.samples
        if (
            (draws == 0 and leg.spread > 0)
            or (has_linked and leg.queued == 0)
            or (has_linked and search.queue[1].key > leg.cutoff)
        ):
            most = scaled(leg, STEERING.fresh_draws) if leg.visits == 0 else leg.first_visit > hoped
            if draws > most:
                break
            count = visits_for(vehicle) * (1 + leg.effort + (leg.position < leg.boosted_until))
            add_visits(problem, known, search, count, draws > 0 and not leg.visits)
            _add_strays(problem, world, search, met, count * (draws > 0 and not leg.visits))
            draws += 1
        elif has_linked:
            try_top_link(problem, world, is_static, search, unwritten)

        # Link each new label to every sample, and each new sample to every label.
        for label in range(
            leg.stage.first if old_samples < leg.samples else old_labels, leg.labels
        ):
            if _is_on_the_way(search, label):
                for sample in range(old_samples if label < old_labels else 0, leg.samples):
                    if may_link(search, label, sample):
                        add_link(problem, search, label, sample)
        old_labels, old_samples = leg.labels, leg.samples
    return FOUND if leg.visits else OUT_OF_BUDGET


@inline
def _is_on_the_way(search: Search, label: int) -> bool:
    """Whether a label is one of the leg's sources, or one of its vias."""
    return (search.labels[label].stop == VIA) == (label >= search.leg.stage.last)


@inline
def _add_strays(problem: Problem, world: World, search: Search, met: Event, count: int) -> None:
    """Add vias that lead from any label, for a leg that has run out of links."""
    leg, vehicle = search.leg, problem.agents[search.leg.agent]
    for _ in range(count):
        label = leg.stage.first + below(search.rng, leg.labels - leg.stage.first)
        if _is_on_the_way(search, label):
            start = load(search.labels[label].departure)
            goal = State(max(met.time, start.time + problem.horizon * 1e-6), met.x, met.y, 0.0, 0.0)
            blocker = (non_literal(NOTHING), met.time)
            add_detour(world, vehicle, search, (start, goal), blocker, rank_of(search, label))


@inline
def _meet_at_once(problem: Problem, world: World, search: Search, unwritten: Trajectory) -> None:
    """Let sources that are already at the stop meet it as they are."""
    leg, vehicle, stop = (
        search.leg,
        problem.agents[search.leg.agent],
        problem.stops[search.leg.stop],
    )
    must_stop = leg.stop == end_stop(problem, leg.agent) and starts_at_rest(vehicle)
    for index in range(leg.stage.first, leg.stage.last):
        state = load(search.labels[index].departure)
        x, y = position(problem.tracks, leg.stop, state.time)
        if search.labels[index].stop == VIA or leg.visits >= STEERING.visits:
            continue
        if norm(state.x - x, state.y - y) > stop.range + problem.slack or (
            must_stop and state.speed
        ):
            continue
        here = Event(state.time, state.x, state.y)
        if point_visit(problem, leg, here, leg.not_before, stop.range).time == state.time:
            sample = search.samples[leg.samples]
            set_aim(sample.aim, state.x - x, state.y - y, state.heading, state.speed)
            sample.stop, sample.rank, sample.retries = leg.stop, leg.last_rank, 0
            settle(problem, world, search, index, sample, state, non_literal(0), unwritten)
