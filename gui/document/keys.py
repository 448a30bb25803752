"""How the selection, the views and the edits name a part of the scenario."""

from collections.abc import Mapping, Set
from typing import Literal, NamedTuple

from planner import Agent, Obstacle, Scenario, Target

Kind = Literal["agents", "targets", "obstacles"]
KINDS: tuple[Kind, ...] = ("agents", "targets", "obstacles")


class PartKey(NamedTuple):
    """Names one part of a scenario. `kind` is the field of `Scenario` that holds it."""

    kind: Kind
    id: str


def parts_at(scenario: Scenario, keys: Set[PartKey]) -> dict[PartKey, Agent | Target | Obstacle]:
    """Return those of the named parts that the scenario has, in its order."""
    kinds = {key.kind for key in keys}
    return {
        PartKey(kind, part.id): part
        for kind in KINDS
        if kind in kinds
        for part in getattr(scenario, kind)
        if (kind, part.id) in keys
    }


def with_parts(
    scenario: Scenario, kind: str, changed: Mapping[str, Agent | Target | Obstacle]
) -> Scenario:
    """Return `scenario` with the parts in `changed` in place of those that have its ids."""
    parts = [changed.get(part.id, part) for part in getattr(scenario, kind)]
    return scenario.replace(**{kind: parts})
