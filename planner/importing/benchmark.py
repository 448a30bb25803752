"""A benchmark file is a scenario already; the options only adjust it."""

from planner.importing.fixes import chosen_ids
from planner.importing.messages import AREA, OBSTACLE_SIZE, SINCE, TOLERANCE, UNTIL, Message
from planner.importing.options import Imported, ImportOptions
from planner.importing.wording import round_up
from planner.model.scenario import Scenario


def adjusted_benchmark(scenario: Scenario, options: ImportOptions) -> Imported:
    """Return the scenario with the chosen targets, start and speed."""
    chosen = chosen_ids([(target.id, "") for target in scenario.targets], options.targets)
    given = scenario.agents[0]
    x, y = options.start or given.start
    agent = given.replace(start=(x, y), max_speed=options.max_speed or given.max_speed)
    xmin, ymin, xmax, ymax = scenario.workspace
    workspace = (min(xmin, x), min(ymin, y), max(xmax, x), max(ymax, y))
    targets = [target for target in scenario.targets if target.id in chosen]
    adjusted = scenario.replace(workspace=workspace, agents=[agent], targets=targets)
    # Without windows the horizon is no part of the problem, and must not become one.
    longer = given.max_speed / agent.max_speed * adjusted.diagonal / scenario.diagonal
    if longer > 1 and not any(target.windows for target in targets):
        adjusted = adjusted.replace(horizon=round_up(scenario.horizon * longer))
    unused = {
        SINCE: options.since,
        UNTIL: options.until,
        AREA: options.area,
        OBSTACLE_SIZE: options.obstacle_size,
        TOLERANCE: options.tolerance,
    }
    warnings = [
        Message(option, " has no effect on a benchmark.")
        for option, value in unused.items()
        if value is not None
    ]
    note = f"The vehicle starts at {x:g},{y:g} with a top speed of {agent.max_speed:g}."
    return Imported(adjusted, (note,), tuple(warnings))
