"""Ask the user which column has a role."""

from collections.abc import Sequence

from planner.importing.source import Unsettled
from planner.importing.tables.layout import Layout

MAX_LISTED = 30


def ask_column(layout: Layout, role: str, problem: str, among: Sequence[int] = ()) -> Unsettled:
    choices = tuple(layout.headers[column] for column in among) or layout.headers
    listed = ", ".join(repr(choice[:40]) for choice in choices[:MAX_LISTED])
    alone = " If the file is one track, use --column id= with no name." if role == "id" else ""
    return Unsettled(
        f"{layout.path}: {problem}. Choose with --column {role}=NAME, "
        f"where NAME is one of {listed}.{alone}",
        layout.path,
        role,
        choices,
        problem=problem,
    )
