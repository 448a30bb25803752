"""Testing a point's motion among the obstacles, and noting which of them get in the way."""

from planner.geometry.collision import NOTHING, hits_piece, may_turn_at, next_piece
from planner.geometry.events import Event, Move
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.paths.leg import NONE, LegSearch
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.problem import AgentRecord
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.state import State, load, store


@inner
def probe(world: World, search: LegSearch, move: Move) -> bool:
    """Whether a move is clear. If only obstacles new to the search block it, note the first."""
    first, counters, pieces = NOTHING, search.counters, world.pieces
    counters.work += PATHS.collision_work
    piece = next_piece(world.boxes, NOTHING, move, 0.0)
    while piece != NOTHING:
        known = search.blocker_stamps[pieces[piece].obstacle] == counters.searches
        sooner = first == NOTHING or pieces[piece].begin < pieces[first].begin
        if (known or sooner) and hits_piece(world, piece, move, 0.0):
            if known:
                return False
            first = piece
        piece = next_piece(world.boxes, piece, move, 0.0)
    if first != NOTHING:
        obstacle = search.blockers[counters.blockers] = pieces[first].obstacle
        search.blocker_stamps[obstacle] = counters.searches
        counters.blockers += 1
    return first == NOTHING


@inline
def is_in_workspace(world: World, x: float, y: float) -> bool:
    """Whether an agent may be at a place, obstacles aside."""
    xmin, ymin, xmax, ymax = world.workspace
    return xmin <= x <= xmax and ymin <= y <= ymax


@inline
def is_motion_clear(world: World, search: LegSearch, start: State, end: State) -> bool:
    """Whether the straight move from one state to another is clear."""
    return probe(world, search, (start.time, start.x, start.y, end.time, end.x, end.y))


@inner
def add_node(search: LegSearch, parent: int, state: State, ground: int, not_before: float) -> int:
    """Add a node at a fixed place, given the track that rests at the origin."""
    index = search.counters.nodes
    node = search.nodes[index]
    store(node.state, state)
    node.track, node.offset_x, node.offset_y = ground, state.x, state.y
    node.not_before, node.parent = not_before, parent
    search.counters.nodes += 1
    return index


@inner
def connect(
    world: World, search: LegSearch, vehicle: AgentRecord, node: int, goal: Event, ground: int
) -> int:
    """Add a node at `goal`, or return NONE. Spare time is spread out, or spent at either end."""
    start = load(search.nodes[node].state)
    dash, end = travel_time(vehicle, start, goal.x, goal.y), arrive(vehicle, start, goal)
    has_spare_time = goal.time - start.time - dash > world.time_epsilon
    not_before = goal.time if has_spare_time else 0.0
    if is_motion_clear(world, search, start, end):
        return add_node(search, node, end, ground, not_before)
    for waits_first in range(2 if has_spare_time and dash > 0 else 0):
        turn = Event(start.time + dash, goal.x, goal.y)
        if waits_first:
            turn = Event(goal.time - dash, start.x, start.y)
        middle = arrive(vehicle, start, turn)
        end = arrive(vehicle, middle, goal)
        if (
            is_motion_clear(world, search, start, middle)
            and is_motion_clear(world, search, middle, end)
            and may_turn_at(world, turn.time, turn.x, turn.y)
        ):
            parent = add_node(search, node, middle, ground, turn.time if waits_first else 0.0)
            return add_node(search, parent, end, ground, not_before)
    return NONE
