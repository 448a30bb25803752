"""`open`: the window, which is handed in so that this package knows no Qt."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from planner.errors import InputError
from planner.model.plan import Plan
from planner.model.scenario import Scenario

Opener = Callable[[Path | None], int]
# Takes a scenario, its file, a plan, an extension and a time, and returns a file's content.
Drawer = Callable[[Scenario, Path, Plan, str, float | None], bytes]


class QtParts(NamedTuple):
    """What the commands need from `gui`."""

    open_window: Opener
    draw: Drawer


def open_window(
    context: typer.Context,
    scenario: Annotated[
        Path | None, typer.Argument(metavar="[SCENARIO]", help="Default: the last one.")
    ] = None,
) -> None:
    """Open the window. The word `open` may be left out."""
    if scenario is not None and not is_file(scenario):
        raise InputError(f"{scenario}: there is no such file. Check the name and the folder.")
    if not _has_display():
        raise InputError(
            "The window needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set.\n"
            "The commands need none: try `chronotour solve SCENARIO` or `chronotour --help`."
        )
    with needing_qt("The window"):
        status = context.obj.open_window(scenario)
    raise typer.Exit(status)


@contextmanager
def needing_qt(who: str) -> Iterator[None]:
    """Turn a missing library into a message."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{who} could not load a library: {error}\n"
            "On Linux, install Qt's system libraries, which the README lists."
        ) from None


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, which raises for a name that is too long or a locked folder."""
    return os.path.isfile(path)


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(map(os.environ.get, ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"]))
