"""What features need in order to take a scenario up again where it was left."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

State = TypeVar("State")


class Resume:
    """The state of each feature, by name. It belongs to the open scenario, and not to its file."""

    def __init__(self) -> None:
        self._parts: dict[str, tuple[TypeAdapter[Any], Callable[[], Any], Callable[..., None]]] = {}

    def add(
        self,
        name: str,
        kind: type[State],
        read: Callable[[], State],
        restore: Callable[[State], None],
    ) -> None:
        """Have a state kept. `kind` is any type that pydantic can validate."""
        self._parts[name] = TypeAdapter(kind), read, restore

    def collect(self) -> dict[str, Any]:
        """Return every state, ready for JSON."""
        return {
            name: kind.dump_python(read(), mode="json")
            for name, (kind, read, _) in self._parts.items()
        }

    def restore(self, states: Mapping[str, Any]) -> None:
        """Bring back the states that are there and valid, once their scenario is open."""
        for name, (kind, _, restore) in self._parts.items():
            with suppress(KeyError, ValidationError):
                restore(kind.validate_python(states[name]))
