"""Typical limits of four kinds of vehicle, in proportion to a scene."""

from dataclasses import dataclass

from planner.model.scenario import Agent


@dataclass(frozen=True)
class Vehicle:
    """A preset. A limit that is None is one that the vehicle does not have."""

    title: str
    run_up: float | None = None  # of the diagonal: the distance from rest to top speed
    turn_radius: float | None = None  # of the diagonal
    min_speed: float = 0.0  # of the top speed

    def limits(self, max_speed: float, diagonal: float) -> dict[str, float | None]:
        """Return the five keys for `Agent` or `agent.replace`, rounded. Headings are left free."""
        run_up, radius = self.run_up, self.turn_radius
        return {
            "max_acceleration": run_up and _rounded(max_speed**2 / (2 * run_up * diagonal)),
            "turn_radius": radius and _rounded(radius * diagonal),
            "min_speed": _rounded(self.min_speed * max_speed),
            "heading": None,
            "end_heading": None,
        }

    def fit(self, agent: Agent, diagonal: float) -> Agent:
        """Return the agent with these limits, and its headings if it can still have them."""
        limits = self.limits(agent.max_speed, diagonal)
        if self.turn_radius:
            limits |= {"heading": agent.heading, "end_heading": agent.end_heading}
        return agent.replace(**limits)


def _rounded(number: float) -> float:
    return float(f"{number:.2g}")


VEHICLES = {
    "multirotor": Vehicle("Multirotor", run_up=0.03),
    "boat": Vehicle("Boat", run_up=0.045, turn_radius=0.018),
    "ground-robot": Vehicle("Ground robot", run_up=0.018, turn_radius=0.011),
    "fixed-wing": Vehicle("Fixed wing", turn_radius=0.025, min_speed=0.7),
}
