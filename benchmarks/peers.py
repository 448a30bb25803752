"""PyVRP and OR-Tools, set to minimise the finish time of scenarios with fixed targets.

Both count time in whole ticks. Legs are rounded up and windows inwards, so that what they accept
is valid; their orders are then timed exactly. Building their models is not charged to the limit.
They need requirements-bench.txt.
"""

import math
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner import Agent, Plan, Route, Scenario, Visit
from planner.kernels.arrays import Floats, Ints

Orders = list[list[int]]  # for each agent, the indices of its targets

TICKS_PER_CROSSING = 1e5  # at least; rounding then costs under 0.01% of a tour
FINISH_WEIGHT = 100  # against travel, which guides the search where waiting hides a gain
LATENESS_WEIGHT = 1000 * FINISH_WEIGHT
FLEET_ROUNDS = 8


@dataclass(frozen=True)
class Ticks:
    """A scenario in whole numbers. Nodes are the targets, then each agent's start and end."""

    places: Floats
    travel: list[Ints]  # a matrix for each agent
    service: list[int]  # by node
    windows: list[tuple[int, int]]  # by target
    horizon: int
    starts: list[int]
    ends: list[int]

    @property
    def timed(self) -> bool:
        """Whether any window is narrower than the horizon."""
        return any(window != (0, self.horizon) for window in self.windows)

    @property
    def needs_clock(self) -> bool:
        """If not, the shortest tour is the earliest, and the peers are far quicker without one."""
        return self.timed or len(self.starts) > 1


def to_ticks(scenario: Scenario) -> Ticks:
    """Convert a scenario, or raise ValueError if the peers cannot express it."""
    agents, targets = scenario.agents, scenario.targets
    spans = [target.open_spans(scenario.horizon) for target in targets]
    if scenario.obstacles or any(len(target.path) > 1 for target in targets):
        raise ValueError("The peers need fixed targets and no obstacles.")
    if any(len(each) != 1 for each in spans):
        raise ValueError("The peers need one window for each target.")
    crossing = scenario.diagonal / max(agent.max_speed for agent in agents)
    rate = 10.0 ** math.ceil(math.log10(TICKS_PER_CROSSING / crossing))
    depots = [
        place for agent in agents for place in (agent.start, agent.destination or agent.start)
    ]
    places = np.array([target.path[0][1:] for target in targets] + depots)
    ends = list(range(len(targets) + 1, len(places), 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    distances[:, [end for end, a in zip(ends, agents, strict=True) if a.destination is None]] = 0
    return Ticks(
        places=places,
        travel=[np.ceil(distances * rate / agent.max_speed).astype(np.int64) for agent in agents],
        service=[math.ceil(target.service * rate) for target in targets] + [0] * len(depots),
        windows=[(math.ceil(each[0][0] * rate), math.floor(each[0][1] * rate)) for each in spans],
        horizon=math.floor(scenario.horizon * rate),
        starts=[end - 1 for end in ends],
        ends=ends,
    )


def pyvrp_orders(ticks: Ticks, seconds: float, seed: int) -> Orders | None:
    """Run PyVRP. It sums over vehicles, so a fleet gets rounds with ever earlier deadlines."""
    import pyvrp

    rounds = 1 if len(ticks.starts) == 1 else FLEET_ROUNDS
    orders: Orders | None = None
    failed, finish, deadline = 0, ticks.horizon, ticks.horizon
    for _ in range(rounds):
        data = _pyvrp_data(ticks, deadline)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
            stop = pyvrp.stop.MaxRuntime(seconds / rounds)
            best = pyvrp.solve(data, stop, seed, collect_stats=False).best
        if best.is_feasible():
            orders = [[] for _ in ticks.starts]
            for route in best.routes():
                orders[route.vehicle_type()] = [step.idx for step in route if step.is_client()]
            finish = max((route.end_time() for route in best.routes()), default=0)
        elif orders is not None:
            failed = deadline
        deadline = (failed + finish) // 2 if orders is not None else deadline
    return orders


def _pyvrp_data(ticks: Ticks, deadline: int) -> Any:
    import pyvrp

    count = len(ticks.windows)
    clients = [pyvrp.Client(node) for node in range(count)]
    clock: dict[str, Any] = {}
    if ticks.needs_clock:
        clients = [
            pyvrp.Client(node, service_duration=ticks.service[node], tw_early=early, tw_late=late)
            for node, (early, late) in enumerate(ticks.windows)
        ]
        # Leaving at 0 makes a route's duration its finish time.
        clock = {"start_late": 0, "tw_late": deadline, "unit_duration_cost": FINISH_WEIGHT}
    vehicles = [
        pyvrp.VehicleType(start_depot=start - count, end_depot=end - count, profile=agent, **clock)
        for agent, (start, end) in enumerate(zip(ticks.starts, ticks.ends, strict=True))
    ]
    locations = [pyvrp.Location(x, y) for x, y in ticks.places]
    depots = [pyvrp.Depot(node) for node in range(count, len(locations))]
    travel: Any = ticks.travel  # PyVRP's annotation fits no real array
    durations = travel if ticks.needs_clock else [0 * matrix for matrix in travel]
    return pyvrp.ProblemData(locations, clients, depots, vehicles, travel, durations)


def ortools_orders(ticks: Ticks, seconds: float, seed: int) -> Orders | None:
    """Run OR-Tools' guided local search, which takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2  # type: ignore[import-untyped]

    agents = range(len(ticks.starts))
    nodes = pywrapcp.RoutingIndexManager(len(ticks.places), len(agents), ticks.starts, ticks.ends)
    model = pywrapcp.RoutingModel(nodes)
    service = np.array(ticks.service)[:, None]
    legs = [model.RegisterTransitMatrix((travel + service).tolist()) for travel in ticks.travel]
    for agent in agents:
        model.SetArcCostEvaluatorOfVehicle(legs[agent], agent)
    clock = _add_ortools_clock(model, nodes, legs, ticks) if ticks.needs_clock else None
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(math.ceil(1e3 * seconds))
    model.CloseModelWithParameters(options)
    first = None
    if ticks.timed:  # dealing the targets out in their windows' order beats its own first tours
        queue = [nodes.NodeToIndex(int(node)) for node in np.argsort(np.sum(ticks.windows, axis=1))]
        first = model.ReadAssignmentFromRoutes([queue[a :: len(agents)] for a in agents], True)
    solution = model.SolveFromAssignmentWithParameters(first, options)
    if solution is None:
        return None
    orders: Orders = [[] for _ in agents]
    for agent in agents:
        index = model.Start(agent)
        while not model.IsEnd(index):
            index = solution.Value(model.NextVar(index))
            due = ticks.horizon
            if not model.IsEnd(index):
                orders[agent].append(nodes.IndexToNode(index))
                due = ticks.windows[orders[agent][-1]][1]
            if clock is not None and solution.Min(clock.CumulVar(index)) > due:
                return None
    return orders


def _add_ortools_clock(model: Any, nodes: Any, legs: list[int], ticks: Ticks) -> Any:
    """Allow lateness at a price: with hard windows that are tight, it finds no first tour."""
    longest = ticks.horizon + sum(ticks.service) + len(ticks.places) * int(np.max(ticks.travel))
    model.AddDimensionWithVehicleTransits(legs, longest, longest, True, "time")
    clock = model.GetDimensionOrDie("time")
    clock.SetGlobalSpanCostCoefficient(FINISH_WEIGHT)
    for node, (early, late) in enumerate(ticks.windows):
        clock.CumulVar(nodes.NodeToIndex(node)).SetMin(early)
        clock.SetCumulVarSoftUpperBound(nodes.NodeToIndex(node), late, LATENESS_WEIGHT)
    return clock


PEERS: dict[str, Callable[[Ticks, float, int], Orders | None]] = {
    "PyVRP": pyvrp_orders,
    "OR-Tools": ortools_orders,
}


def solve_with_peer(scenario: Scenario, peer: str, time_limit: float, seed: int = 0) -> Plan:
    """Return a peer's plan, not yet verified. It has no routes if the peer found none."""
    began = time.perf_counter()
    orders = PEERS[peer](to_ticks(scenario), time_limit, seed)
    pairs = zip(scenario.agents, orders, strict=True) if orders else ()
    routes = tuple(timed_route(scenario, agent, order) for agent, order in pairs)
    finish = max((route.finish_time for route in routes), default=None)
    return Plan(solver=peer, routes=routes, finish_time=finish, runtime=time.perf_counter() - began)


def timed_route(scenario: Scenario, agent: Agent, order: list[int]) -> Route:
    """Meet fixed targets in an order, each as early as can be."""
    rows, visits = [(0.0, *agent.start)], []

    def reach(place: tuple[float, float], not_before: float) -> float:
        now = rows[-1][0]
        arrival = max(not_before, now + math.dist(rows[-1][1:], place) / agent.max_speed)
        if arrival > now:
            rows.append((arrival, *place))
        return arrival

    for index in order:
        target = scenario.targets[index]
        place = target.path[0][1:]
        met = reach(place, target.open_spans(scenario.horizon)[0][0])
        visits.append(Visit(target=target.id, time=met, position=place))
        reach(place, met + target.service)
    if agent.destination is not None:
        reach(agent.destination, 0.0)
    return Route(agent=agent.id, visits=tuple(visits), trajectory=tuple(rows))
