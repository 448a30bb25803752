"""Where the map looks."""

from typing import Annotated, NamedTuple

from pydantic import Field

Coordinate = Annotated[float, Field(ge=-1e15, le=1e15)]


class Place(NamedTuple):
    """The point at the middle of the map, and the pixels for each unit of length."""

    x: Coordinate
    y: Coordinate
    scale: Annotated[float, Field(ge=1e-15, le=1e15)]
