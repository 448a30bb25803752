"""What File > New starts with."""

from planner import Agent, Scenario


def new_scene() -> Scenario:
    """Return an empty scene.

    Drawn paths last until the horizon. This one outlasts a tour of a dozen targets, and is short
    enough that they are seen to move.
    """
    agent = Agent(id="agent", start=(10, 10), max_speed=5)
    return Scenario(workspace=(0, 0, 160, 100), horizon=100, agents=(agent,))
