"""The versions of a scenario that runs were made for. They share their unchanged parts."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from gui.document.keys import KINDS, Kind
from planner import Agent, Obstacle, Scenario, Target

Part = Agent | Target | Obstacle


class Outline(BaseModel):
    """A scenario without the content of its parts."""

    fields: str  # as JSON
    keys: dict[Kind, list[str]]  # of its agents, targets and obstacles


class StoredScenarios(BaseModel):
    """Outlines by fingerprint, and the JSON of each part by its key."""

    outlines: dict[str, Outline] = {}
    parts: dict[str, str] = {}

    def add(self, scenario: Scenario, room: int) -> int:
        """Store a scenario if it fits in `room` bytes, and return how many it took."""
        keys = {kind: [_key(part) for part in getattr(scenario, kind)] for kind in KINDS}
        fields = scenario.model_dump_json(exclude=set[str](KINDS), exclude_defaults=True)
        texts = (
            (_key(part), part.model_dump_json(exclude_defaults=True))
            for part in _parts(scenario)
            if _key(part) not in self.parts
        )
        return self._add(scenario.fingerprint, Outline(fields=fields, keys=keys), texts, room)

    def add_from(self, other: "StoredScenarios", fingerprint: str, room: int) -> int:
        """Like `add`, for a scenario that `other` may hold."""
        if (outline := other.outlines.get(fingerprint)) is None:
            return 0
        new = {key for keys in outline.keys.values() for key in keys} - self.parts.keys()
        texts = ((key, other.parts[key]) for key in new if key in other.parts)
        return self._add(fingerprint, outline, texts, room)

    def load(self, fingerprint: str, like: Scenario) -> Scenario:
        """Return a scenario with the parts that it shares with `like`, or raise ValueError."""
        outline, shared = self.outlines[fingerprint], {_key(part): part for part in _parts(like)}
        fields: dict[str, Any] = json.loads(outline.fields)
        try:
            for kind, keys in outline.keys.items():
                fields[kind] = [shared.get(key) or json.loads(self.parts[key]) for key in keys]
        except (KeyError, TypeError) as error:
            raise ValueError("its outline is damaged") from error
        return Scenario.model_validate(fields)

    def _add(
        self, fingerprint: str, outline: Outline, texts: Iterator[tuple[str, str]], room: int
    ) -> int:
        if fingerprint in self.outlines:
            return 0
        size, new = len(outline.model_dump_json()), {}
        for key, text in texts:
            new[key] = text
            if (size := size + len(key) + len(text)) > room:
                break
        if size > room:
            return 0
        self.outlines[fingerprint] = outline
        self.parts.update(new)
        return size


def _parts(scenario: Scenario) -> tuple[Part, ...]:
    return (*scenario.agents, *scenario.targets, *scenario.obstacles)


def _key(part: Part) -> str:
    return part.digest[:8].hex()
