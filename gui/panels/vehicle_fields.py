"""The lines that say what kind of vehicle an agent is."""

from gui.document import vehicles
from gui.document.document import Document
from gui.kit.numbers import read_number, read_speed
from gui.panels.editors import ChoiceEditor, NumberEditor, OptionalEditor
from gui.panels.page import Field
from planner import Agent

_ANGLES = "in degrees anticlockwise from +x: 0 is right and 90 is up. Empty it for any direction"


def vehicle_fields(document: Document) -> list[Field]:
    """Make the preset, and the limits that it sets. Those that need a turn radius wait for one."""

    def speed(text: str) -> float:
        return read_speed(text, document.scenario)

    return [
        Field(
            "vehicle",
            "Vehicle",
            ChoiceEditor(list(vehicles.PRESETS.items()), other="Custom"),
            "Sets the limits below, to suit the scene's size and the top speed. A point turns "
            "and stops at once, a multirotor gathers speed and brakes, a boat and a ground robot "
            "also steer, and a fixed wing steers and never stops",
            get=lambda agent: vehicles.preset_of(document.scenario, agent),
            put=lambda agent, preset: vehicles.with_preset(document.scenario, agent, preset),
        ),
        Field(
            "max_speed",
            "Top speed",
            NumberEditor(speed),
            "In metres and seconds, it takes 12 kn or 20 km/h too",
            "{length}/{time}",
            put=lambda agent, top: vehicles.with_top_speed(document.scenario, agent, top),
        ),
        Field(
            "max_acceleration",
            "Acceleration",
            OptionalEditor("no limit"),
            "Its largest change of velocity in a unit of time, in any direction. Without a least "
            "speed, it starts at rest and stops at its end. Empty it for no limit",
            "{length}/{time}²",
        ),
        Field(
            "turn_radius",
            "Turn radius",
            OptionalEditor("no limit"),
            "Its tightest turn. With one it only moves forward, and can have a least speed and "
            "headings. Empty it for no limit",
            "{length}",
            put=vehicles.with_turn_radius,
        ),
        Field(
            "min_speed",
            "Least speed",
            OptionalEditor("it can stop", speed, off=0.0),
            "It never goes slower, so it circles where another would wait. Empty it if it can stop",
            "{length}/{time}",
            applies=_steers,
        ),
    ]


def heading_field() -> Field:
    """Make the line for the direction at the start."""
    editor, tip = OptionalEditor("any", _read_angle), f"Its direction at the start, {_ANGLES}"
    return Field("heading", "Heading", editor, tip, "°", applies=_steers)


def end_heading_field() -> Field:
    """Make the line for the direction at the end. A file may give one without a fixed end."""

    def applies(agent: Agent) -> bool:
        return _steers(agent) and (agent.end is not None or agent.end_heading is not None)

    editor, tip = OptionalEditor("any", _read_angle), f"Its direction as it finishes, {_ANGLES}"
    return Field("end_heading", "End heading", editor, tip, "°", applies=applies)


def _steers(agent: Agent) -> bool:
    return agent.turn_radius is not None


def _read_angle(text: str) -> float:
    return read_number(text.strip().removesuffix("°"))
