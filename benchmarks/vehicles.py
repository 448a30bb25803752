"""The suites of `quality` for vehicles with limits, and for ranges."""

from benchmarks.trials import Bench, figure, mean, most, print_head, print_row


def vehicles(bench: Bench) -> None:
    """The paper's recipe for a multirotor, a boat and a fixed wing."""
    _beside_best(bench, "Vehicles", "vehicles")


def turning(bench: Bench) -> None:
    """The Dubins TSP with neighbourhoods, beside the published tours."""
    _beside_best(bench, "Published tours with a turn radius", "published/turning")


def ranges(bench: Bench) -> None:
    """The close-enough TSP, beside the published tours."""
    _beside_best(bench, "Published tours with ranges", "published/ranges")


def _beside_best(bench: Bench, title: str, folder: str) -> None:
    columns = "Scenario", "Best", bench.solver, "Later by", "Proved gap", "First plan (s)"
    print_head(f"{title}, {bench.limit(10)}", *columns)
    trials, later = [], []
    for path, row in bench.answers(f"{folder}/best-known.csv"):
        trials.append(trial := bench.run(path, 10))
        later.append(trial.over(float(row["best"])))
        first = figure(trial.first_plan, ".2f")
        print_row(path.stem, row["best"], trial, figure(later[-1]), f"{trial.gap:.1%}", first)
    print(f"\nPlans: {sum(trial.valid for trial in trials)} of {len(trials)}.")
    print(f"Later than best: {figure(mean(later))} on average, {figure(most(later))} at worst.")
    print(f"Slowest first plan: {figure(most(trial.first_plan for trial in trials), '.2f')} s.")
