"""How the selection, the views and the edits name a part of the scenario."""

from typing import Literal, NamedTuple

Kind = Literal["agents", "targets", "obstacles"]
KINDS: tuple[Kind, ...] = ("agents", "targets", "obstacles")


class PartKey(NamedTuple):
    """Names one part of a scenario. `kind` is the field of `Scenario` that holds it."""

    kind: Kind
    id: str
