"""Changing parts of the open scenario."""

from collections.abc import Sequence
from typing import Any

from gui.document.document import Document
from gui.document.keys import PartKey
from planner import InputError, Scenario


def selected_parts(scenario: Scenario, keys: frozenset[PartKey], kind: str) -> Sequence[Any]:
    """Return the parts of one kind that `keys` name, in the scenario's order."""
    ids = {key.id for key in keys if key.kind == kind}
    return [part for part in getattr(scenario, kind) if part.id in ids]


def rename(document: Document, key: PartKey, name: str) -> None:
    """Give a part another id, or raise InputError."""
    name = name.strip()
    taken = {part.id for part in getattr(document.scenario, key.kind)}
    if name == key.id or key.id not in taken:
        return
    if not name:
        raise InputError("The id is empty; type a name")
    if name in taken:
        raise InputError(f"Another {key.kind[:-1]} is called “{name}”; choose a different id")
    document.rename(key, name)
