"""The suites of `benchmarks.quality` that have walls, doors and aisles."""

import statistics
from itertools import groupby

from benchmarks.trials import Bench, Trial, figure, known, mean, most, print_head, print_row
from planner import example_paths

SMALL_TOLERANCE = 0.005


def drawn(bench: Bench) -> None:
    """Families of scenes such as people draw, beside the plans that they were built round."""
    rows = bench.answers("drawn/best-known.csv")
    columns = "Scenario", "Witness", bench.solver, "Later by", "Proved gap", "First plan (s)"
    print_head(f"Drawn scenes, {bench.limit(3)}", *columns)
    results = []
    for path, row in rows:
        trial = bench.run(path, 3)
        later, first = trial.over(float(row["best"])), figure(trial.first_plan, ".2f")
        print_row(path.stem, row["best"], trial, figure(later), f"{trial.gap:.2%}", first)
        results.append((path.stem.rpartition("-")[0], trial, later))
    columns = (
        "Plans",
        "Later by, worst",
        "Gap, mean",
        "First plan, median (s)",
        "Overrun, worst (s)",
    )
    print_head("Drawn scenes: summary", "Family", *columns)
    families = [(name, list(group)) for name, group in groupby(results, key=lambda each: each[0])]
    for name, group in [*families, ("All", results)]:
        _summarise(name, [trial for _, trial, _ in group], [later for *_, later in group])


def _summarise(name: str, trials: list[Trial], later: list[float | None]) -> None:
    firsts = known(trial.first_plan for trial in trials)
    print_row(
        name,
        f"{sum(trial.valid for trial in trials)} of {len(trials)}",
        figure(most(later)),
        figure(mean(trial.gap for trial in trials), ".2%"),
        figure(statistics.median(firsts) if firsts else None, ".2f"),
        figure(most(trial.overrun for trial in trials), ".2f"),
    )


def small(bench: Bench) -> None:
    """Gates, traps and agents that must give way, with known answers; and the warehouse."""
    rows, right = bench.answers("drawn/small/answers.csv"), 0
    columns = "Scenario", "Answer", bench.solver, "Later by", "Proved gap"
    print_head(f"Small drawn scenes, {bench.limit(3)}", *columns)
    for path, row in rows:
        trial = bench.run(path, 3)
        later = trial.over(float(row["finish"]))
        right += later is not None and later <= SMALL_TOLERANCE
        print_row(path.stem, row["finish"], trial, figure(later), f"{trial.gap:.2%}")
    trial = bench.run(next(path for path in example_paths() if path.stem == "warehouse"), 3)
    print_row("The warehouse example", figure(None), trial, figure(None), f"{trial.gap:.2%}")
    print(f"\nWithin {SMALL_TOLERANCE:.1%} of the answer: {right} of {len(rows)}.")


def level(bench: Bench) -> None:
    """Shortest paths among the fixed walls of a game's level."""
    columns = "Scenario", "Best", bench.solver, "Status", "First plan (s)", "Solve (s)"
    print_head(f"Fixed walls, {bench.limit(3)}", *columns)
    for path, row in bench.answers("published/level/best-known.csv"):
        trial = bench.run(path, 3)
        first, runtime = figure(trial.first_plan, ".2f"), figure(trial.plan.runtime, ".2f")
        print_row(path.stem, row["best"], trial, trial.plan.status, first, runtime)
