"""When and how fast a target or an obstacle moves, and retiming its path as a whole."""

import math
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from gui.document.tracks import Flags, Floats
from planner import InputError, Obstacle, Target

Mover = Target | Obstacle
Path = Sequence[Sequence[float]]

DIGITS = 13  # of a path's largest time; any more are rounding noise
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_known_spans: WeakKeyDictionary[object, Floats] = WeakKeyDictionary()


def moves(part: Mover) -> bool:
    """Whether a part is ever in two places."""
    return part.path is not None and not part.motion.is_still


def moving_spans(part: Mover) -> Floats:
    """Return a [from, to] row for each stretch of time between a part's rests."""
    motion = part.motion
    if motion not in _known_spans:
        changes = np.diff(_moving_legs(part), prepend=False, append=False)
        _known_spans[motion] = motion.times[changes].reshape(-1, 2)
    return _known_spans[motion]


def start_time(part: Mover) -> float:
    """Return the time of a part's first waypoint."""
    return float(part.motion.times[0])


def mean_speed(part: Mover) -> float:
    """Return the length of a moving part's path over the time that it takes, less its pauses."""
    durations = np.diff(part.motion.times)
    # Gauss-Legendre quadrature of each leg's speed, since a spline is longer than its chords.
    since = (durations[:, None] * (_NODES + 1) / 2)[..., None]
    c = part.motion.coefficients[:-1, :, None]
    speeds = np.linalg.norm(c[:, 1] + since * (2 * c[:, 2] + 3 * since * c[:, 3]), axis=-1)
    return float(speeds @ _WEIGHTS @ durations / 2 / durations[_moving_legs(part)].sum())


def with_speed(part: Mover, speed: float) -> Mover:
    """Quicken or slow every leg by one factor. The start and the pauses' lengths stay."""
    if speed <= 0:
        raise InputError(f"A speed of {speed:g} gets nowhere; type one above 0")
    if math.isclose(factor := mean_speed(part) / speed, 1, rel_tol=1e-12):
        return part
    times = part.motion.times
    moved_for = np.r_[0, np.cumsum(np.diff(times) * _moving_legs(part))]
    with np.errstate(all="ignore"):  # `_retimed` refuses what overflows
        return _retimed(part, times + (factor - 1) * moved_for)


def with_start_time(part: Mover, time: float) -> Mover:
    """Shift the whole path, so that it begins at `time`."""
    return with_path(part, shifted_from(part.path or (), 0, time))


def with_waypoint_time(part: Mover, number: int, time: float) -> Mover:
    """Give one waypoint another time between those of its neighbours."""
    times = part.motion.times.copy()
    times[number] = time
    return _retimed(part, times)


def stretched(part: Mover, fixed: float, held: float, to: float) -> Mover:
    """Scale all times about `fixed`, so that what happened at `held` happens at `to`."""
    times = part.motion.times
    return _retimed(part, times + (times - fixed) * (to - held) / (held - fixed))


def shifted_from(path: Path, number: int, time: float) -> tuple[tuple[float, ...], ...]:
    """Give one row this time, and shift the later rows by as much."""
    if number and time <= (before := path[number - 1][0]):
        raise InputError(
            f"Row {number + 1} must come after row {number}; type a time above {before:.12g}"
        )
    times = np.array([row[0] for row in path])
    times[number:] += time - times[number]
    return _with_times(path, times)


def with_path(part: Mover, path: Path) -> Mover:
    """Give a part another path.

    An imported track may be met, or exists, from its first waypoint to its last. Such a span
    follows when the path is retimed, and all others stay.
    """
    changes: dict[str, object] = {"path": path if path or isinstance(part, Target) else None}
    if part.path and len(path) == len(part.path) > 1:
        before, after = (part.path[0][0], part.path[-1][0]), (path[0][0], path[-1][0])
        if after[0] < after[1]:  # or else the path alone is at fault
            if isinstance(part, Target) and part.windows == (before,):
                changes["windows"] = (after,)
            elif isinstance(part, Obstacle) and part.active == before:
                changes["active"] = after
    return part.replace(**changes)


def _moving_legs(part: Mover) -> Flags:
    """A spline swings out even between two waypoints in one place, so it never pauses."""
    legs = np.asarray(np.diff(part.motion.points, axis=0).any(axis=1))
    return legs | (part.motion.curved and legs.any())


def _retimed(part: Mover, times: Floats) -> Mover:
    return with_path(part, _with_times(part.path or (), times))


def _with_times(path: Path, times: Floats) -> tuple[tuple[float, ...], ...]:
    before = np.array([row[0] for row in path])
    if not np.isfinite(largest := float(np.abs(np.r_[times, before]).max())):
        raise InputError("The path would never end; use a less extreme value")
    decimals = DIGITS - math.ceil(math.log10(max(largest, 1e-30)))
    times = np.where(times == before, times, times.round(decimals) + 0.0)
    if (np.diff(times) <= 0).any():
        raise InputError("Two waypoints would fall at the same time; use a less extreme value")
    return tuple((time, *row[1:]) for time, row in zip(times.tolist(), path, strict=True))
