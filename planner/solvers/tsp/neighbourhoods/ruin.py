"""The first half of a move: reorder some stretches of the tour, and take out strings of it."""

import math

from planner.kernels.jit import inner
from planner.kernels.rng import below, uniform
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.tour import (
    WAYPOINT,
    Draft,
    last_target,
    measure,
    rejoin,
    remove,
)


@inner
def ruin(draft: Draft) -> None:
    """Change the tour round one place."""
    rng = draft.rng
    if last_target(draft) == 0:
        return
    seed = draft.waypoints[below(rng, draft.totals.size)]
    if uniform(rng) < MOVES.disc_seed_rate:  # long legs cover many discs, and so get their share
        disc = draft.discs[below(rng, len(draft.discs))]
        x, y = disc.x, disc.y
    else:
        x, y = seed.x, seed.y
    strings, longest = 1 + below(rng, MOVES.most_strings), 1 + below(rng, MOVES.longest_string)
    if uniform(rng) < MOVES.reorder_rate:
        _reorder(draft, x, y)
        strings, longest = below(rng, MOVES.most_strings), MOVES.longest_after_reorder
    for _ in range(strings):
        last = last_target(draft)
        if last > 0:
            count = 1 + below(rng, min(longest, last))
            first = _near(draft, x, y) - below(rng, count)
            remove(draft, min(max(first, 1), last + 1 - count), count)


@inner
def _near(draft: Draft, x: float, y: float) -> int:
    """Draw the position of a waypoint near a place, if possible one that is not loose yet."""
    least, nearest = math.inf, 0
    for position in range(draft.totals.size):
        waypoint = draft.waypoints[position]
        squared = (waypoint.x - x) ** 2 + (waypoint.y - y) ** 2
        if squared < least and not waypoint.is_loose:
            squared /= 1 - uniform(draft.rng)
            if squared < least:
                least, nearest = squared, position
    draft.totals.work += draft.totals.size // 2
    return nearest


@inner
def _reorder(draft: Draft, x: float, y: float) -> None:
    """Make a 2-opt move, or swap two stretches, with cuts near one another."""
    a, b = _cut(draft, x, y), _cut(draft, x, y)
    if uniform(draft.rng) < MOVES.two_opt_rate:
        _reverse(draft, min(a, b), max(a, b))
        return
    c = _cut(draft, draft.waypoints[b].x, draft.waypoints[b].y)
    low, high = min(a, min(b, c)), max(a, max(b, c))
    middle = a + b + c - low - high
    forwards = 1 + below(draft.rng, 3)  # a bit for each stretch that keeps its direction
    if forwards & 1:
        _reverse(draft, low, middle)
    if forwards & 2:
        _reverse(draft, middle, high)
    _reverse(draft, low, high)


@inner
def _cut(draft: Draft, x: float, y: float) -> int:
    """Draw a leg near a place, and loosen its ends. An open tour may also be cut at its end."""
    last = last_target(draft)
    position = min(max(_near(draft, x, y) - below(draft.rng, 2), 0), last)
    if below(draft.rng, 2 * last + 2) == 0:
        position = last
    draft.waypoints[position].is_loose = True
    draft.waypoints[min(position + 1, draft.totals.size - 1)].is_loose = True
    return position


@inner
def _reverse(draft: Draft, before: int, last: int) -> None:
    """Turn round the stretch after `before`, up to `last`."""
    waypoints = draft.waypoints
    if before == last:
        return
    spare = draft.totals.size
    for step in range((last - before) // 2):
        waypoints[spare] = waypoints[before + 1 + step]
        waypoints[before + 1 + step] = waypoints[last - step]
        waypoints[last - step] = waypoints[spare]
    if draft.space.turn_radius == 0:
        _hand_over_legs(draft, before + 1, last)
    else:  # each leg is as long backwards, but where two paths tie it may become the other
        for position in range(last, before, -1):
            waypoints[position].heading -= math.copysign(math.pi, waypoints[position].heading)
            measure(draft, position)
    rejoin(draft, before)
    rejoin(draft, last)
    draft.totals.work += 2 * (last - before) + len(draft.covers)


@inner
def _hand_over_legs(draft: Draft, first: int, last: int) -> None:
    """Give each leg of a reversed stretch, with what it covers, to the waypoint it now leaves."""
    waypoints, heirs, covers = draft.waypoints, draft.heirs, draft.covers
    for disc in range(len(heirs)):
        heirs[disc] = disc
    heirs[waypoints[first].disc] = waypoints[last].disc
    for position in range(first, last):
        heir, owner = waypoints[position], waypoints[position + 1]
        heirs[owner.disc], heir.cost = heir.disc, owner.cost
        draft.is_stale[heir.disc] = draft.is_stale[owner.disc]
    for target in range(len(covers)):
        if covers[target] != WAYPOINT:
            covers[target] = heirs[covers[target]]
