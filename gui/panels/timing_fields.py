"""The lines that retime the path of a moving target or obstacle."""

from gui.document import timing
from gui.document.document import Document
from gui.kit.numbers import read_speed, read_time
from gui.kit.text import moment_text
from gui.panels.editors import NumberEditor, Remark
from gui.panels.page import Field
from planner import Scenario


def timing_fields(document: Document) -> list[Field]:
    """Make the speed, the start time, and a remark on when the motion ends."""
    return [
        Field(
            "speed",
            "Speed",
            NumberEditor(lambda text: read_speed(text, document.scenario)),
            "Its mean speed while it moves. Every leg changes in proportion, and pauses keep "
            "their length. In metres and seconds, it takes 12 kn or 20 km/h too",
            "{length}/{time}",
            get=timing.mean_speed,
            put=timing.with_speed,
            applies=timing.moves,
        ),
        Field(
            "start_time",
            "Start time",
            NumberEditor(lambda text: read_time(text, document.scenario)),
            "The time of its first waypoint; the others follow. Below 0, it is already under way. "
            "With clock times, it takes 2024-05-31T14:00 too",
            "{time}",
            get=timing.start_time,
            put=timing.with_start_time,
            applies=timing.moves,
        ),
        Field(
            "ending",
            "End of the motion",
            Remark(),
            get=lambda part: _ending(part, document.scenario),
            applies=timing.moves,
        ),
    ]


def _ending(part: timing.Mover, scenario: Scenario) -> str:
    spans, horizon = timing.moving_spans(part), scenario.time_text(scenario.horizon)
    begin, end = float(spans[0, 0]), float(spans[-1, 1])
    if begin >= scenario.horizon:
        return f"It never moves before the horizon, {horizon}. Start it earlier."
    if end <= 0:
        return "It has stopped by time 0. Start it later."
    stop = f"It stops at {moment_text(scenario, end)}"
    return f"{stop}, past the horizon of {horizon}." if end > scenario.horizon else f"{stop}."
