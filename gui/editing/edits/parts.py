"""Adding, replacing, moving and removing whole parts."""

from collections.abc import Collection, Iterable, Sequence

from gui.document.keys import KINDS, Kind
from gui.editing.edits.values import Part, Point, RefusedError, plus
from planner import Agent, Scenario, Target


def kind_of(part: Part) -> Kind:
    """Name the field of `Scenario` that holds such a part."""
    if isinstance(part, Agent):
        return "agents"
    return "targets" if isinstance(part, Target) else "obstacles"


def put(scenario: Scenario, *parts: Part) -> Scenario:
    """Replace the parts that have the same ids, and add the others."""
    lists = {kind: {part.id: part for part in getattr(scenario, kind)} for kind in KINDS}
    for part in parts:
        lists[kind_of(part)][part.id] = part
    return scenario.replace(**{kind: tuple(each.values()) for kind, each in lists.items()})


def remove(scenario: Scenario, keys: Collection[tuple[str, str]]) -> Scenario:
    """Remove parts. If that would leave no agent, the first one stays."""
    kept = {
        kind: tuple(part for part in getattr(scenario, kind) if (kind, part.id) not in keys)
        for kind in KINDS
    }
    kept["agents"] = kept["agents"] or scenario.agents[:1]
    if all(len(kept[kind]) == len(getattr(scenario, kind)) for kind in KINDS):
        raise RefusedError("A scenario needs an agent, so the last one stays.")
    return scenario.replace(**kept)


def inside(scenario: Scenario, point: Point) -> Point:
    """Return the point of the workspace that is nearest to `point`."""
    xmin, ymin, xmax, ymax = scenario.workspace
    return min(max(point[0], xmin), xmax), min(max(point[1], ymin), ymax)


def shifted(scenario: Scenario, part: Part, step: Point) -> Part:
    """Move a part with its whole path. An agent stops at the workspace's border."""
    if isinstance(part, Agent):
        end = part.end
        if end is not None and not part.returns:
            end = inside(scenario, plus(end, step))
        return part.replace(start=inside(scenario, plus(part.start, step)), end=end)
    if isinstance(part, Target):
        return part.replace(path=[(t, *plus((x, y), step)) for t, x, y in part.path])
    polygon, *holes = ([plus(at, step) for at in ring] for ring in (part.polygon, *part.holes))
    return part.replace(polygon=polygon, holes=holes)


def shift(scenario: Scenario, parts: Iterable[Part], step: Point) -> Scenario:
    """Move several parts together."""
    return put(scenario, *(shifted(scenario, part, step) for part in parts))


def move_edges(scenario: Scenario, sides: Sequence[int], point: Point) -> Scenario:
    """Bring sides of the workspace, given as indices into it, to `point`. Depots stay inside."""
    box = list(scenario.workspace)
    depots = [at for agent in scenario.agents for at in (agent.start, agent.destination) if at]
    least = scenario.diagonal / 100
    for side in sides:
        axis = side % 2
        held = [point[axis], *(depot[axis] for depot in depots)]
        box[side] = min(*held, box[side + 2] - least) if side < 2 else max(*held, box[axis] + least)
    return scenario.replace(workspace=tuple(box))
