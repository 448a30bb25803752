"""`generate`: make a random scenario."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli.output import check_writable, say


def generate(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="The file to write.")
    ],
    targets: Annotated[int, typer.Option(metavar="N", help="How many targets.")] = 10,
    obstacles: Annotated[int, typer.Option(metavar="N", help="How many obstacles.")] = 10,
    window: Annotated[
        float, typer.Option(metavar="S", help="The total length of a target's two windows.")
    ] = 60,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same file.")] = 0,
    size: Annotated[
        float | None,
        typer.Option(metavar="L", help="The side. Default: 40, or 40 sqrt(n/40) for n > 40."),
    ] = None,
    horizon: Annotated[
        float | None, typer.Option(metavar="S", help="Default: 100 ceil(n/40) for n targets.")
    ] = None,
    agents: Annotated[
        int, typer.Option(metavar="N", help="How many agents, each with its own start.")
    ] = 1,
    radius: Annotated[float, typer.Option(metavar="L", help="Each agent's radius.")] = 0,
    vehicle: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=f"One of: {', '.join(planner.VEHICLES)}. Default: a point."
        ),
    ] = None,
    target_range: Annotated[
        float, typer.Option("--range", metavar="L", help="Each target's range.")
    ] = 0,
) -> None:
    """Make a random, feasible scenario by the paper's recipe."""
    check_writable(output)
    scenario = planner.generate_scenario(
        targets,
        obstacles,
        window,
        seed,
        size,
        horizon,
        agents,
        radius,
        vehicle=vehicle,
        range=target_range,
    )
    planner.save_scenario(scenario, output)
    say(f"Wrote {output}: {scenario.name}.")
