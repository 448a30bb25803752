"""Cutting a route in two after a visit, and putting it together again."""

from planner.model.plan import Route


def split(route: Route, visits: int, service: float) -> tuple[Route, Route]:
    """Cut a route where the service of the last of its first `visits` ends."""
    time, rows = route.visits[visits - 1].time + service, route.trajectory
    # A row that is there but for rounding takes the cut, which would else leave a sliver of a leg.
    cut = min(rows, key=lambda row: abs(row[0] - time))
    if abs(cut[0] - time) > 1e-9 * service:
        cut = (time, *route.motion.place(time))
    before, after = [r for r in rows if r[0] < cut[0]], [r for r in rows if r[0] > cut[0]]
    return (
        Route(agent=route.agent, visits=route.visits[:visits], trajectory=(*before, cut)),
        Route(agent=route.agent, visits=route.visits[visits:], trajectory=(cut, *after)),
    )


def joined(head: Route, tail: Route) -> Route:
    """Join two routes, of which the second begins where the first ends."""
    rows = head.trajectory + tail.trajectory[1:]
    return Route(agent=head.agent, visits=head.visits + tail.visits, trajectory=rows)
