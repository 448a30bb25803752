"""CSV of a plan's trajectories, or of its visits."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from planner.errors import InputError
from planner.formats.exports.directions import Directions
from planner.formats.exports.earth import DECIMALS, lonlat, utc_texts
from planner.formats.exports.options import DEFAULTS, ExportOptions
from planner.formats.spreadsheet import csv_text
from planner.model.limits import MOST_EXPORT_ROWS
from planner.model.motion import Floats
from planner.model.plan import Plan, Route
from planner.model.scenario import Scenario, Target

Columns = dict[str, Sequence[object]]


def table_text(scenario: Scenario, plan: Plan, options: ExportOptions = DEFAULTS) -> str:
    """Return one table for all the agents, route after route."""
    _refuse_too_many(plan, options.rate)
    table = _Table(scenario, options.rate)
    columns = table.visits if options.visits else table.trajectory
    idle = Route(agent="", trajectory=((0.0, *scenario.agents[0].start),))
    tables = map(columns, plan.routes)
    first = next(tables, None) or dict.fromkeys(columns(idle), ())
    rows = (zip(*each.values(), strict=True) for each in chain([first], tables))
    text = csv_text(chain([list(first)], chain.from_iterable(rows)))
    # Excel needs the mark to see UTF-8. Scripts may trip on it, so plain ASCII goes without.
    return text if text.isascii() else f"\ufeff{text}"


class _Table:
    """The columns for each route. Scripts may count columns, so new ones go at the end."""

    def __init__(self, scenario: Scenario, rate: float | None) -> None:
        self._scenario, self._rate = scenario, rate
        self._targets = {target.id: target for target in scenario.targets}
        self._directions = Directions(scenario)

    def visits(self, route: Route) -> Columns:
        times = np.array([visit.time for visit in route.visits])
        rows = np.column_stack([times, route.motion.at(times)])
        targets = [self._targets.get(visit.target) for visit in route.visits]
        columns = {
            "agent": [route.agent] * len(rows),
            "order": range(1, len(rows) + 1),
            "target": [visit.target for visit in route.visits],
            **dict(zip(("time", "x", "y"), rows.T.tolist(), strict=True)),
            "service": [target and target.service for target in targets],
            **self._last_columns(route, rows),
        }
        if "range" in self._scenario.newer_keys:
            columns |= self._target_places(targets, times)
        return columns

    def trajectory(self, route: Route) -> Columns:
        motion = route.motion
        if self._rate is None:
            rows = np.array(route.trajectory)
        else:
            times = _ticks(float(motion.times[0]), float(motion.times[-1]), self._rate)
            rows = np.column_stack([times, motion.at(times)])
        legs = np.searchsorted(motion.times, rows[:, 0], side="right") - 1
        return {
            "agent": [route.agent] * len(rows),
            **dict(zip(("time", "x", "y"), rows.T.tolist(), strict=True)),
            "speed": np.hypot(*motion.coefficients[legs, 1].T).tolist(),
            **self._last_columns(route, rows),
        }

    def _last_columns(self, route: Route, rows: Floats) -> Columns:
        """Return clock times and degrees for `[t, x, y]` rows, as far as they are known."""
        geo, times = self._scenario.geo, rows[:, 0]
        columns: Columns = {"utc": utc_texts(geo, times)} if geo and geo.start_time else {}
        columns |= self._degrees(rows[:, 1:])
        columns["heading"] = self._directions.headings(route, times)
        if geo and geo.projection:
            columns["true_course"] = self._directions.true_courses(geo, route, times)
        return columns

    def _target_places(self, targets: list[Target | None], times: Floats) -> Columns:
        known = {n: each.motion.place(times[n]) for n, each in enumerate(targets) if each}
        places = np.reshape(list(known.values()), (-1, 2))
        columns = {"x": places[:, 0].tolist(), "y": places[:, 1].tolist(), **self._degrees(places)}
        cells = {name: dict(zip(known, values, strict=True)) for name, values in columns.items()}
        return {f"target_{name}": [*map(cells[name].get, range(len(times)))] for name in cells}

    def _degrees(self, places: Floats) -> Columns:
        geo = self._scenario.geo
        if not (geo and geo.projection):
            return {}
        longitudes, latitudes = lonlat(geo, places).round(DECIMALS).T.tolist()
        return {"longitude": longitudes, "latitude": latitudes}


def _ticks(begin: float, end: float, rate: float) -> Floats:
    """Return evenly spaced times from `begin`, and `end` even if it falls between two."""
    count = max(1, math.ceil((end - begin) * rate - 1e-9)) if end > begin else 0
    return np.append(begin + np.arange(count) / rate, end)


def _refuse_too_many(plan: Plan, rate: float | None) -> None:
    duration = sum(float(np.ptp(route.motion.times)) for route in plan.routes)
    if rate and duration * rate > MOST_EXPORT_ROWS:
        raise InputError(
            f"A rate of {rate:g} gives {duration * rate:.3g} rows, and the limit is "
            f"{MOST_EXPORT_ROWS:,}. Give a rate of {0.99 * MOST_EXPORT_ROWS / duration:.3g} or "
            "less, or none for a row at each turn."
        )
