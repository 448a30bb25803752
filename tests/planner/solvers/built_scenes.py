"""Scenes that are built round a valid plan, so that they are known to have one."""

import numpy as np
import shapely

from planner import Plan, Route, Scenario, Visit, verify

SIDE, SPEED, CLEARANCE = 40.0, 1.0, 0.35


def build(kind, seed):
    """Return a scenario of this kind, and a plan that keeps `CLEARANCE` from its obstacles."""
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    rows, radius = _wander(random), float(random.choice([0.0, 0.3]))
    stops = rows[2:-1:2]
    scenario = Scenario(
        workspace=(0, 0, SIDE, SIDE),
        horizon=1.3 * rows[-1, 0],
        agents=[{"id": "a", "start": rows[0, 1:].tolist(), "max_speed": SPEED, "radius": radius}],
        targets=[_target(f"t{n}", row, random) for n, row in enumerate(stops)],
    )
    visits = [Visit(target=f"t{n}", time=row[0]) for n, row in enumerate(stops)]
    route = Route(agent="a", trajectory=rows.tolist(), visits=visits)
    plan = Plan(routes=[route], finish_time=rows[-1, 0])
    wider = [scenario.agents[0].replace(radius=radius + CLEARANCE)]
    lane = shapely.LineString(rows[:, 1:]).buffer(radius + 1.2 * CLEARANCE, quad_segs=3)
    drawn = [{"id": f"o{n}", **each} for n, each in enumerate(KINDS[kind](lane, rows, random))]
    hit = {each.obstacle for each in verify(scenario.replace(agents=wider, obstacles=drawn), plan)}
    return scenario.replace(obstacles=[each for each in drawn if each["id"] not in hit]), plan


def _wander(random):
    """Return rows of (t, x, y) for a round trip below the top speed, with a wait at each turn."""
    places = random.uniform(3, SIDE - 3, (5, 2))
    rows = [(0.0, *places[0])]
    for place in [*places[1:], places[0]]:
        time = rows[-1][0] + np.hypot(*(place - rows[-1][1:])) / (0.93 * SPEED)
        rows += [(time, *place), (time + random.uniform(1, 4), *place)]
    return np.array(rows[:-1])


def _target(name, row, random):
    time, place = row[0], row[1:]
    drift = random.uniform(-2, 2, 2) * random.integers(2)
    path = [(time - 10, *(place - drift)), (time + 10, *(place + drift))]
    window = max(time - random.uniform(2, 30), 0), time + random.uniform(1, 4)
    return {"id": name, "path": path, "windows": [window]}


def _shapes(geometry, **fields):
    return [
        {
            "polygon": part.exterior.coords[:-1],
            "holes": [ring.coords[:-1] for ring in part.interiors],
            **fields,
        }
        for part in shapely.get_parts(geometry)
        if part.area > 1e-3
    ]


def _partitions(random):
    across = [shapely.box(x, -1, x + 0.8, SIDE + 1) for x in random.uniform(5, SIDE - 5, 5)]
    along = [shapely.box(-1, y, SIDE + 1, y + 0.8) for y in random.uniform(5, SIDE - 5, 5)]
    return shapely.union_all(across + along)


def _walkers(rows, random):
    times, body = np.arange(0, 1.3 * rows[-1, 0], 6.0), shapely.Point(0, 0).buffer(0.7, quad_segs=2)
    found = []
    for home in random.uniform(0, SIDE, (40, 2)):
        places = home + random.uniform(-3, 3, (len(times), 2))
        found += _shapes(body, path=np.column_stack([times, places]).tolist())
    return found


def _walls(lane, rows, random):
    return _shapes(_partitions(random) - lane) + _walkers(rows, random)


def _doors(lane, rows, random):
    """Fill each doorway with doors for short spans. Those that the plan would hit are dropped."""
    walls, found = _partitions(random), []
    edges = np.linspace(0, 1.3 * rows[-1, 0], 12).tolist()
    for span in zip(edges, edges[1:], strict=False):
        found += _shapes(walls & lane.buffer(0.2), active=span)
    return _shapes(walls - lane) + found + _walkers(rows, random)


def _aisles(lane, rows, random):
    """Leave only the lane free, and send carts across it."""
    carts = []
    for _ in range(80):
        row = rows[random.integers(len(rows) - 1) :][:2].mean(axis=0)
        time, way = row[0] + random.uniform(-15, 15), random.uniform(-10, 10, 2)
        path = [(time - 15, *(row[1:] - way)), (time + 15, *(row[1:] + way))]
        carts += _shapes(shapely.box(-1, -1, 1, 1), path=path, active=(time - 15, time + 15))
    return _shapes(shapely.box(-1, -1, SIDE + 1, SIDE + 1) - lane) + carts


KINDS = {"walls": _walls, "doors": _doors, "aisles": _aisles}
