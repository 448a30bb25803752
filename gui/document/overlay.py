"""A run that is drawn beside the shown plan, to compare the two."""

from typing import NamedTuple

from gui.kit.theme import Colours
from planner import Route


class Overlay(NamedTuple):
    """The routes may be for another version of the scenario, with other agents and targets."""

    number: int
    name: str
    routes: tuple[Route, ...]

    @property
    def label(self) -> str:
        """What to call it in a view. Many runs share a name."""
        return f"{self.number}. {self.name}"


def run_colour(number: int, colours: Colours) -> str:
    """Return a run's colour in every view: those that a fleet gets last come first."""
    choices = colours.agents[:0:-1]
    return choices[(number - 1) % len(choices)]
