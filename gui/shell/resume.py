"""What features need in order to take a scenario up again where it was left."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

State = TypeVar("State")
Raw = TypeVar("Raw")


@dataclass(frozen=True, eq=False)
class _Part:
    kind: TypeAdapter[Any]
    read: Callable[[], Any]
    restore: Callable[[Any], None]
    pack: Callable[[Any, Any], Any] | None = None


@dataclass(frozen=True)
class Snapshot:
    """One feature's state at one moment. It is cheap to take and to compare."""

    part: _Part
    value: Any

    def for_json(self, stored: Any = None) -> Any:
        """Return the state to write in place of `stored`. Any thread may call this."""
        kind, pack = self.part.kind, self.part.pack
        if pack is None:
            return self.value
        try:
            earlier = kind.validate_python(stored)
        except ValidationError:  # there is none, or `restore` has reported it
            earlier = None
        return kind.dump_python(pack(self.value, earlier), mode="json")


class Resume:
    """The state of each feature, by name. It belongs to the open scenario, and not to its file."""

    def __init__(self) -> None:
        self._parts: dict[str, _Part] = {}

    def add(
        self,
        name: str,
        kind: type[State],
        read: Callable[[], State],
        restore: Callable[[State], None],
    ) -> None:
        """Have a state kept. `kind` is any type that pydantic can validate."""
        adapter = TypeAdapter(kind)
        self._parts[name] = _Part(
            adapter, lambda: adapter.dump_python(read(), mode="json"), restore
        )

    def add_large(
        self,
        name: str,
        kind: type[State],
        read: Callable[[], Raw],
        pack: Callable[[Raw, State | None], State],
        restore: Callable[[State], None],
    ) -> None:
        """Have a state kept that is slow to write, such as plans. It is restored before the rest.

        `read` returns an immutable value. On another thread, `pack` makes the state from that
        and from the stored state, which another window may have written.
        """
        self._parts = {name: _Part(TypeAdapter(kind), read, restore, pack), **self._parts}

    def snapshots(self) -> dict[str, Snapshot]:
        """Return every state as it is now."""
        return {name: Snapshot(part, part.read()) for name, part in self._parts.items()}

    def restore(self, states: Mapping[str, Any]) -> list[str]:
        """Bring back the states that are there, once their scenario is open. Name the damaged."""
        damaged = []
        for name, part in self._parts.items():
            try:
                if name in states:
                    part.restore(part.kind.validate_python(states[name]))
            except Exception as error:  # no stored value may keep a scenario from opening
                damaged.append(name)
                if not isinstance(error, ValidationError):
                    logging.getLogger(__name__).exception("Cannot restore the %s", name)
        return damaged
