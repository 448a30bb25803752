"""The entries of the checks list, and going to one."""

from typing import Literal, NamedTuple

from gui.canvas.place import Place
from gui.document.calls import Call, call_keys, other_name
from gui.document.events import gap_text, violation_keys
from gui.document.keys import PartKey
from gui.document.verdict import Verdict
from gui.kit.text import clock_text
from gui.shell.main_window import MainWindow
from planner import count_text


class Finding(NamedTuple):
    """Something to look at, with its instant and place if it has them."""

    kind: Literal["violation", "closest", "straight"]
    text: str
    time: float | None
    place: tuple[float, float] | None
    keys: tuple[PartKey, ...]


def headline(verdict: Verdict) -> str:
    """Give the verdict in a few words."""
    if verdict.pending:
        return verdict.pending
    if verdict.plan is None or not verdict.plan.routes:
        return "No plan to check"
    count = count_text(len(verdict.violations), "violation")
    if verdict.stale:
        return f"Out of date: {count if verdict.violations else 'still valid'}"
    return f"Not valid: {count}" if verdict.violations else "The plan is valid"


def violations(verdict: Verdict) -> list[Finding]:
    """List the broken rules."""
    scenario = verdict.scenario
    return [
        Finding("violation", each.message, each.begin, each.place, violation_keys(scenario, each))
        for each in verdict.violations
    ]


def close_calls(verdict: Verdict) -> list[Finding]:
    """List the closest calls, closest first."""
    return [_close_call(verdict, call) for call in verdict.calls]


def straight_hits(verdict: Verdict) -> list[Finding]:
    """List what flying straight between the visits would hit."""
    return [
        Finding(
            "straight",
            _line(verdict, route.agent, f"Would hit {obstacle.id}", begin),
            begin,
            tuple(shortcut.motion.at(begin).tolist()),
            (PartKey("obstacles", obstacle.id),),
        )
        for route, shortcut in zip(verdict.routes, verdict.shortcuts, strict=True)
        for begin, _, obstacle in shortcut.contacts
    ]


def go_to(window: MainWindow, finding: Finding) -> None:
    """Stop at a finding's instant, select what it is about, and bring its place into view."""
    scenario = window.document.scenario
    if finding.time is not None:
        window.playback.pause()
        window.playback.seek(finding.time)
    # The list may be a moment behind an edit that removed the part.
    window.document.select(
        key for key in finding.keys if any(p.id == key.id for p in getattr(scenario, key.kind))
    )
    view = window.map.current_frame().view
    if finding.place is not None and not view.sees(view.to_pixels(finding.place), margin=0):
        window.map.look_at(Place(*finding.place, view.scale))
    window.status.showMessage(finding.text, 10_000)


def _close_call(verdict: Verdict, call: Call) -> Finding:
    gap = f"{gap_text(verdict.scenario, call.distance)} from {other_name(call)}"
    text = _line(verdict, call.agent, gap, call.time)
    return Finding("closest", text, call.time, call.place, call_keys(call))


def _line(verdict: Verdict, agent: str, deed: str, time: float) -> str:
    text = f"{deed} at {clock_text(verdict.scenario, time)}"
    return f"{agent}: {text}" if len(verdict.routes) > 1 else text
