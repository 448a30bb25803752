"""What is to be planned: agents, targets and obstacles in a workspace."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal

import shapely
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    field_validator,
    model_validator,
)

from planner.model import tolerances
from planner.model.geo import Geo
from planner.model.limits import too_many
from planner.model.motion import Motion
from planner.model.values import NonNegative, Number, Path, Point, Positive, Span, Value, in_batches

SCENARIO_VERSION = 2  # the newest
VEHICLE_KEYS = ("max_acceleration", "turn_radius", "min_speed", "heading", "end_heading")


def _simple_ring(ring: tuple[Point, ...]) -> tuple[Point, ...]:
    if len(set(ring)) < 3:
        raise ValueError("it needs at least three different corners")
    shape = shapely.Polygon(ring)
    if shape.convex_hull.area == 0:
        raise ValueError("its corners lie on one line; give it some width")
    if not shape.is_valid:
        place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise ValueError(f"it crosses itself at ({place}); list the corners in order around it")
    return ring


def _has_area(box: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    if box[0] >= box[2] or box[1] >= box[3]:
        raise ValueError("it has no area; write [xmin, ymin, xmax, ymax], each max above its min")
    return box


def _some_windows(windows: tuple[Span, ...]) -> tuple[Span, ...]:
    if not windows:
        raise ValueError("it is empty; add a window, or leave it out for the whole horizon")
    return windows


def _point_or_start(value: Any, check_point: ValidatorFunctionWrapHandler) -> Any:
    return value if isinstance(value, str) and value == "start" else check_point(value)


def _whole_characters(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        half = ascii(text[error.start])
        raise ValueError(f"{half} is only half of a character; remove it") from None
    return text


def repeated_ids(ids: Iterable[str]) -> list[str]:
    """Return the ids that occur more than once."""
    return [name for name, count in Counter(ids).items() if count > 1]


def _unique_ids(items: tuple[Any, ...]) -> tuple[Any, ...]:
    if repeated := repeated_ids(item.id for item in items):
        raise ValueError(f"the id {', '.join(map(repr, repeated))} is used twice; rename one")
    return items


def _within_limit(items: Any, info: ValidationInfo) -> Any:
    if isinstance(items, list | tuple) and (fault := too_many(str(info.field_name), len(items))):
        raise ValueError(fault)
    return items


def outside_text(point: Point, workspace: tuple[float, float, float, float]) -> str | None:
    """Say that `point` is outside `workspace`, if it is."""
    xmin, ymin, xmax, ymax = workspace
    if xmin <= point[0] <= xmax and ymin <= point[1] <= ymax:
        return None
    place = f"({point[0]:.12g}, {point[1]:.12g})"
    return f"{place} is outside the workspace; move it in, or enlarge the workspace"


Workspace = Annotated[tuple[Number, Number, Number, Number], AfterValidator(_has_area)]
Ring = Annotated[tuple[Point, ...], in_batches(1000), AfterValidator(_simple_ring)]
Windows = Annotated[tuple[Span, ...], in_batches(1000), AfterValidator(_some_windows)]
_PARTS = in_batches(200), BeforeValidator(_within_limit), AfterValidator(_unique_ids)
_END_SCHEMA = {
    "anyOf": [
        {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
        {"type": "null"},
        {"const": "start"},
    ]
}
End = Annotated[
    Point | None,
    WrapValidator(_point_or_start),
    PlainSerializer(lambda end: end),  # or pydantic warns that "start" is no point
    WithJsonSchema(_END_SCHEMA),
]


class Part(Value):
    """An agent, a target or an obstacle."""

    id: Annotated[str, AfterValidator(_whole_characters)] = Field(
        description="Any text, unique within its list."
    )

    @cached_property
    def digest(self) -> bytes:
        """A hash of every field, kept so that an edit hashes only what it changed."""
        return hashlib.sha256(self.model_dump_json(exclude_defaults=True).encode()).digest()


class Agent(Part):
    """A vehicle."""

    start: Point = Field(description="Where it is at time 0.")
    max_speed: Positive = Field(description="Its top speed.")
    end: End = Field(  # type: ignore[assignment]
        default="start",
        description="Where it finishes: its start by default; null for its last visit.",
    )
    radius: NonNegative = Field(default=0.0, description="The distance it keeps from obstacles.")
    max_acceleration: Positive | None = Field(
        default=None,
        description="Its largest change of velocity in a unit of time. Without a min_speed, "
        "it starts at rest and stops at a fixed end.",
    )
    turn_radius: Positive | None = Field(
        default=None, description="Its tightest turn. It then only moves forward."
    )
    min_speed: NonNegative = Field(default=0.0, description="Its least speed. Needs turn_radius.")
    heading: Number | None = Field(
        default=None,
        description="Its direction at the start, in degrees anticlockwise from +x. "
        "Needs turn_radius.",
    )
    end_heading: Number | None = Field(
        default=None, description="Its direction when it finishes. Needs turn_radius."
    )

    @field_validator("min_speed", "heading", "end_heading")
    @classmethod
    def _needs_turn_radius(cls, value: float | None, info: ValidationInfo) -> float | None:
        is_set = value != cls.model_fields[str(info.field_name)].default
        if is_set and info.data.get("turn_radius", "faulty") is None:
            raise ValueError("it needs a turn_radius; add one, or leave this out")
        return value

    @field_validator("min_speed")
    @classmethod
    def _below_top_speed(cls, speed: float, info: ValidationInfo) -> float:
        if speed > (top := info.data.get("max_speed", math.inf)):
            raise ValueError(f"{speed:g} is above the max_speed of {top:g}; lower it")
        return speed

    @property
    def is_point(self) -> bool:
        """Whether it turns and changes speed at once."""
        return self.max_acceleration is None and self.turn_radius is None

    @property
    def limits(self) -> list[str]:
        """The keys of `VEHICLE_KEYS` that it has."""
        return [
            key for key in VEHICLE_KEYS if getattr(self, key) != Agent.model_fields[key].default
        ]

    @property
    def starts_at_rest(self) -> bool:
        """Whether it must gather speed from its start, and brake for a fixed end."""
        return self.max_acceleration is not None and not self.min_speed

    @property
    def returns(self) -> bool:
        """Whether its end is tied to its start."""
        return isinstance(self.end, str)

    @property
    def destination(self) -> Point | None:
        """Where it must finish, or None if anywhere will do."""
        return self.start if self.returns else self.end


class Target(Part):
    """Something to meet."""

    curve: Literal["linear", "spline"] = Field(
        default="linear", description="Straight between rows, or their natural cubic spline."
    )
    path: Path = Field(description="[t, x, y] rows. It rests outside their span.")
    windows: Windows | None = Field(
        default=None, description="[from, to] times when it may be met. Default: any time."
    )
    service: NonNegative = Field(default=0.0, description="How long the agent travels with it.")
    range: NonNegative = Field(
        default=0.0, description="It is met, and served, from anywhere within this distance."
    )

    @cached_property
    def motion(self) -> Motion:
        """Its position over time."""
        return Motion(self.path, spline=self.curve == "spline")

    def open_spans(self, horizon: float) -> list[tuple[float, float]]:
        """Return its windows sorted, merged and cut to the horizon."""
        merged: list[tuple[float, float]] = []
        for begin, end in sorted(self.windows or [(0.0, horizon)]):
            begin, end = max(begin, 0.0), min(end, horizon)
            if begin > end:
                continue
            if merged and begin <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            else:
                merged.append((begin, end))
        return merged


class Obstacle(Part):
    """A polygon that slides without turning."""

    polygon: Ring = Field(description="The corners of a simple polygon, in either winding.")
    holes: Annotated[tuple[Ring, ...], in_batches(100)] = Field(
        default=(), description="Rings cut out of the polygon."
    )
    path: Path | None = Field(
        default=None, description="[t, dx, dy] rows: the offset added to the polygon."
    )
    active: Span | None = Field(
        default=None, description="[from, to]: it exists only strictly between these times."
    )

    @field_validator("holes")
    @classmethod
    def _holes_fit(cls, holes: tuple[Ring, ...], info: ValidationInfo) -> tuple[Ring, ...]:
        polygon = info.data.get("polygon")
        if holes and polygon and not shapely.Polygon(polygon, holes).is_valid:
            raise ValueError("each must lie inside the polygon and clear of the others")
        return holes

    @cached_property
    def shape(self) -> shapely.Polygon:
        """Its outline with no offset."""
        return shapely.Polygon(self.polygon, self.holes)

    @cached_property
    def motion(self) -> Motion:
        """Its offset over time."""
        return Motion(self.path or [(0.0, 0.0, 0.0)])

    def exists_at(self, time: float) -> bool:
        """Whether it is there at `time`."""
        return self.active is None or self.active[0] < time < self.active[1]

    def is_static(self, horizon: float) -> bool:
        """Whether it never moves, and is there from time 0 to `horizon`."""
        begin, end = self.active or (0.0, horizon)
        return begin <= 0 and end >= horizon and self.motion.is_still


class Units(Value):
    """Labels only: no number is converted."""

    length: str = ""
    time: str = ""


class Background(Value):
    """An image under the map, to trace. It has no bearing on a plan."""

    image: str = Field(description="An image file, relative to the scenario's folder.")
    origin: Point = Field(default=(0.0, 0.0), description="Where its lower left corner is.")
    width: Positive = Field(description="The length that it spans from left to right.")
    opacity: Annotated[Number, Field(ge=0, le=1)] = Field(
        default=0.5, description="From 0, unseen, to 1, solid."
    )


class Scenario(Value):
    """One planning problem."""

    format: Literal["chronotour-scenario"] = "chronotour-scenario"
    version: Literal[1, 2] = Field(default=1, description="The lowest that has all its keys.")
    name: str | None = Field(default=None, description="A title.")
    units: Units | None = Field(default=None, description="Labels for lengths and times.")
    workspace: Workspace = Field(description="[xmin, ymin, xmax, ymax]. Agents stay inside.")
    horizon: Positive = Field(description="Time runs from 0 to this.")
    agents: Annotated[tuple[Agent, ...], Field(min_length=1), *_PARTS]
    targets: Annotated[tuple[Target, ...], *_PARTS] = ()
    obstacles: Annotated[tuple[Obstacle, ...], *_PARTS] = ()
    background: Background | None = Field(default=None, description="An image to trace.")
    geo: Geo | None = Field(default=None, description="Its place on the Earth, and its clock.")

    @model_validator(mode="after")
    def _agents_inside(self) -> "Scenario":
        outside = [
            f"agent {agent.id!r}, {field}: {fault}"
            for agent in self.agents
            for field, point in [
                ("start", agent.start),
                ("end", None if agent.returns else agent.end),
            ]
            if point is not None and (fault := outside_text(point, self.workspace))
        ]
        if outside:
            raise ValueError("\n".join(outside))
        return self

    @model_validator(mode="after")
    def _lowest_version(self) -> "Scenario":
        self.__dict__["version"] = 2 if self.newer_keys else 1  # past the freeze
        return self

    @cached_property
    def newer_keys(self) -> tuple[str, ...]:
        """The keys that it uses and version 1 lacks."""
        used = {key for agent in self.agents if not agent.is_point for key in agent.limits}
        keys = [key for key in VEHICLE_KEYS if key in used]
        return (*keys, "range") if any(target.range for target in self.targets) else tuple(keys)

    def contains(self, point: Point) -> bool:
        """Whether `point` is in the workspace."""
        xmin, ymin, xmax, ymax = self.workspace
        return xmin <= point[0] <= xmax and ymin <= point[1] <= ymax

    @property
    def diagonal(self) -> float:
        """The length of the workspace's diagonal."""
        return math.dist(self.workspace[:2], self.workspace[2:])

    @property
    def length_tolerance(self) -> float:
        """Lengths are judged to this."""
        return tolerances.LENGTH * self.diagonal

    @property
    def time_tolerance(self) -> float:
        """Times are judged to this."""
        return tolerances.TIME * self.horizon

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that bears on a plan; the name and other labels do not."""
        digest = hashlib.sha256(repr((self.workspace, self.horizon)).encode())
        for parts in (self.agents, self.targets, self.obstacles):
            digest.update(b"|" + b"".join(part.digest for part in parts))
        return digest.hexdigest()[:16]

    def time_text(self, time: float) -> str:
        """Write a time for a message, with its unit."""
        return f"{time:.6g} {self.units.time if self.units else ''}".strip()

    def length_text(self, length: float) -> str:
        """Write a length for a message, with its unit."""
        return f"{length:.4g} {self.units.length if self.units else ''}".strip()
