"""Measure how early a solver's plans finish, beside known answers, TPBS, PyVRP and OR-Tools.

Run from the checkout: python -m benchmarks.quality DATA_FOLDER [SUITE...]

The folder holds scenarios in cases/ and classic/ (each with answers.csv: file, finish_time), in
paper/ (best-known.csv: file, best, best_on_grid) and large/ (best-known.csv: file, best), in
drawn/, vehicles/ and published/{level,fleets,turning,ranges}/ (likewise), in drawn/small/
(answers.csv: file, finish), and real/harbour.json. Only plans that pass the verifier count. The
output is Markdown.

Beside PyVRP and OR-Tools, in classic and fleets, each side gets one core. Elsewhere the solver
has all cores.
"""

import argparse
import math
import statistics
import threading
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.obstructed import drawn, level, small
from benchmarks.peers import PEERS, solve_with_peer, to_ticks
from benchmarks.trials import (
    NOTHING,
    Bench,
    Trial,
    figure,
    judge,
    known,
    mean,
    most,
    one_core,
    print_head,
    print_row,
)
from benchmarks.vehicles import ranges, turning, vehicles
from planner import (
    DEFAULT_SOLVER,
    SOLVERS,
    InputError,
    Plan,
    Progress,
    Scenario,
    load_scenario,
    prepare,
    solve,
)
from planner.bench.generator import generate_scenario

CLOSE = 1e-3
PROVABLE_TARGETS = 20
FLEETS = (2, 3, 5)
MOST_FLEET_TARGETS = 150
DRAGS = 20
DRAG_SHARE = 0.02  # of the workspace's diagonal


def cases(bench: Bench) -> None:
    """Small traps with answers worked out by hand."""
    rows, right = bench.answers("cases/answers.csv"), []
    print_head(f"Cases, {bench.limit(10)}", "Scenario", "Answer", bench.solver, "Status", "Right")
    for path, row in rows:
        if len(load_scenario(path).agents) > 1 and not SOLVERS[bench.solver].plans_fleets:
            continue
        trial, answer = bench.run(path, 10), _answer(row)
        error = trial.over(answer)
        if answer is None:
            right.append(trial.plan.status == "infeasible")
        else:
            right.append(error is not None and abs(error) <= CLOSE)
        verdict = "yes" if right[-1] else "NO"
        print_row(path.stem, row["finish_time"], trial, trial.plan.status, verdict)
    print(f"\nWithin {CLOSE:.1%}, or proved infeasible: {sum(right)} of {len(right)}.")


def paper(bench: Bench) -> None:
    """The paper's experiments, at a short and a long limit, beside TPBS."""
    rows = bench.answers("paper/best-known.csv")
    runs = [(solver, seconds) for seconds in (1.5, 10) for solver in (bench.solver, "tpbs")]
    names = [f"{solver}, {bench.limit(seconds)}" for solver, seconds in runs]
    print_head("The paper's scenarios", "Scenario", "Best", "Best on grid", *names, "Proved gap")
    table = []
    for path, row in rows:
        trials = [
            (bench.run_alone if seconds == 10 else bench.run)(path, seconds, solver)
            for solver, seconds in runs
        ]
        table.append(trials)
        print_row(path.stem, row["best"], row["best_on_grid"], *trials, f"{trials[2].gap:.2%}")
    is_small = [len(load_scenario(path).targets) <= PROVABLE_TARGETS for path, _ in rows]
    summaries = [
        _paper_summary(list(trials), [row for _, row in rows], is_small)
        for trials in zip(*table, strict=True)
    ]
    print_head("The paper's scenarios: summary", "Figure", *names)
    for label in summaries[0]:
        print_row(label, *(summary[label] for summary in summaries))


def _paper_summary(
    trials: list[Trial], rows: list[dict[str, str]], is_small: list[bool]
) -> dict[str, str]:
    summary = {"Valid plans": f"{sum(trial.valid for trial in trials)} of {len(trials)}"}
    for column in ("best", "best_on_grid"):
        later = [trial.over(float(row[column])) for trial, row in zip(trials, rows, strict=True)]
        summary[f"Later than {column.replace('_', ' ')}, mean"] = figure(mean(later))
        summary[f"Later than {column.replace('_', ' ')}, worst"] = figure(most(later))
    provable = [trial for trial, few in zip(trials, is_small, strict=True) if few]
    others = [trial for trial, few in zip(trials, is_small, strict=True) if not few]
    optimal = sum(trial.plan.status == "optimal" for trial in provable)
    scope = f"up to {PROVABLE_TARGETS} targets"
    return summary | {
        f"Proved gap {scope}, mean": figure(mean(trial.gap for trial in provable), ".2%"),
        "Proved gap with more targets, mean": figure(mean(each.gap for each in others), ".2%"),
        f"Optimal {scope}": f"{optimal} of {len(provable)}",
        "Overrun, worst (s)": figure(most(trial.overrun for trial in trials), ".2f"),
        "Peak memory (MB)": figure(most(trial.megabytes for trial in trials), ".0f"),
    }


def drag(bench: Bench) -> None:
    """The wait for a valid plan after one target of 40 is moved, among 40 obstacles."""
    _drag(bench, bench.folder / "paper" / "t40-o40-w60.json")


def vehicle_drag(bench: Bench) -> None:
    """The same for each vehicle, with 20 targets among 20 obstacles."""
    for path in sorted((bench.folder / "vehicles").glob("*-t20-o20-w60.json")):
        _drag(bench, path)


def _drag(bench: Bench, path: Path) -> None:
    before = bench.run(path, 3)
    if not before.valid:
        print(f"\nDrag: no plan for {path.stem} to start from. Raise --scale.")
        return
    title = f"First valid plan after a drag in {path.stem}, {bench.limit(3)}"
    print_head(title, "Start", "Plans", "Median (ms)", "Worst (ms)", "Finish against before, mean")
    for name, start_from in [("Previous plan", before.plan), ("Cold", None)]:
        scenario, random = load_scenario(path), np.random.default_rng(bench.seed)
        _first_plan(bench, scenario, start_from)  # the window, too, has solved it before a drag
        waits, trials = zip(
            *(_first_plan(bench, _dragged(scenario, random), start_from) for _ in range(DRAGS)),
            strict=True,
        )
        plans = f"{sum(trial.valid for trial in trials)} of {DRAGS}"
        later = figure(mean(trial.over(before.finish) for trial in trials))
        print_row(name, plans, f"{statistics.median(waits):.0f}", f"{max(waits):.0f}", later)
    print(f"\nEach drag moves one target's path by {DRAG_SHARE:.0%} of the diagonal.")
    print("A drag that gets no plan counts as an endless wait.")


def _dragged(scenario: Scenario, random: np.random.Generator) -> Scenario:
    targets = list(scenario.targets)
    index, angle = random.integers(len(targets)), random.uniform(0, math.tau)
    shift = DRAG_SHARE * scenario.diagonal * np.array([0, math.cos(angle), math.sin(angle)])
    targets[index] = targets[index].replace(path=(targets[index].path + shift).tolist())
    return scenario.replace(targets=targets)


def _first_plan(bench: Bench, scenario: Scenario, start_from: Plan | None) -> tuple[float, Trial]:
    """Return the milliseconds from the call of `solve` to its first plan, and that plan."""
    found, first = threading.Event(), []

    def watch(progress: Progress) -> None:
        if progress.plan is not None and not found.is_set():
            first.append((1e3 * (time.perf_counter() - began), progress.plan))
            found.set()

    began = time.perf_counter()
    last = solve(
        scenario,
        bench.solver,
        3 * bench.scale,
        bench.seed,
        progress=watch,
        cancel=found,
        start_from=start_from,
    )
    wait, plan = first[0] if first else (math.inf, last)
    trial = judge(scenario, plan)
    return wait if trial.valid else math.inf, trial


def harbour(bench: Bench) -> None:
    """Real vessel tracks, beside TPBS."""
    columns = "Solver", "Finish", "Lower bound", "First plan (s)", "Last gain (s)"
    print_head(f"Harbour, {bench.limit(5)}", *columns)
    for solver in dict.fromkeys([bench.solver, "tpbs"]):
        trial = bench.run(bench.folder / "real" / "harbour.json", 5, solver)
        bound = figure(trial.plan.lower_bound, ".7g")
        print_row(solver, trial, bound, _found_at(trial, 0), _found_at(trial, -1))


def large(bench: Bench) -> None:
    """Hundreds of targets and obstacles."""
    rows = bench.answers("large/best-known.csv")
    columns = "Best", bench.solver, "Later by", "First plan (s)", "Peak memory (MB)"
    print_head(f"Large scenarios, {bench.limit(60)}", "Scenario", *columns)
    for path, row in rows:
        trial = bench.run_alone(path, 60)
        later, memory = figure(trial.over(float(row["best"]))), figure(trial.megabytes, ".0f")
        print_row(path.stem, row["best"], trial, later, _found_at(trial, 0), memory)


def classic(bench: Bench) -> None:
    """TSPLIB and time-window benchmarks, beside the peers."""
    with one_core() as cores:
        _classic_beside_peers(bench.with_one_thread(), cores)


def _classic_beside_peers(bench: Bench, cores: str) -> None:
    rows, behind = bench.answers("classic/answers.csv"), []
    columns = "Scenario", "Answer", bench.solver, *PEERS, "Behind the better peer"
    print_head(f"Classic benchmarks, {bench.limit(5)}, {cores}", *columns)
    for path, row in rows:
        scenario, answer, ours = load_scenario(path), _answer(row), bench.run(path, 5)
        peers = [
            judge(scenario, solve_with_peer(scenario, peer, 5 * bench.scale, bench.seed))
            for peer in PEERS
        ]
        better = min(known(peer.finish for peer in peers), default=None)
        behind.append(math.inf if better is not None and not ours.valid else ours.over(better))
        cells = [
            figure(trial.over(answer)) if trial.valid and answer is not None else trial
            for trial in (ours, *peers)
        ]
        print_row(path.stem, row["finish_time"], *cells, figure(behind[-1]))
    print("\nPercentages under a solver are how much later than the answer it finishes.")
    print(f"Furthest behind the better peer: {figure(most(behind))}.")


def fleets(bench: Bench) -> None:
    """TSPLIB shared between agents, beside OR-Tools, and a fleet among obstacles."""
    if not SOLVERS[bench.solver].plans_fleets:
        print(f"\nFleets: {bench.solver} plans for one agent only.")
        return
    with one_core() as cores:
        _fleets_beside_peer(bench.with_one_thread(), cores)
    _crowded_fleet(bench)


def _fleets_beside_peer(bench: Bench, cores: str) -> None:
    seconds, behind = 5 * bench.scale, []
    columns = "Scenario", "Agents", bench.solver, "Lower bound", "OR-Tools", "Later by"
    print_head(f"Fleets from one depot, {bench.limit(5)}, {cores}", *columns)
    for path, _ in bench.answers("classic/answers.csv"):
        single = load_scenario(path)
        if len(single.targets) > MOST_FLEET_TARGETS or to_ticks(single).timed:
            continue
        for size in FLEETS:
            agents = [single.agents[0].replace(id=f"agent{n + 1}") for n in range(size)]
            scenario = single.replace(agents=agents)
            plan = solve(scenario, bench.solver, seconds, bench.seed, settings=bench.settings)
            ours = judge(scenario, plan)
            peer = judge(scenario, solve_with_peer(scenario, "OR-Tools", seconds, bench.seed))
            behind.append(math.inf if peer.valid and not ours.valid else ours.over(peer.finish))
            bound = figure(ours.plan.lower_bound, ".7g")
            print_row(path.stem, size, ours, bound, peer, figure(behind[-1]))
    print(f"\nFurthest behind OR-Tools: {figure(most(behind))}.")


def minmax(bench: Bench) -> None:
    """Fleets from one depot, beside the best published finish times."""
    rows, later = bench.answers("published/fleets/best-known.csv"), []
    print_head(f"Published fleets, {bench.limit(10)}", "Scenario", "Best", bench.solver, "Later by")
    for path, row in rows:
        trial = bench.run(path, 10)
        later.append(trial.over(float(row["best"])))
        print_row(path.stem, row["best"], trial, figure(later[-1]))
    print(f"\nLater than the published values, on average: {figure(mean(later))}.")


def _crowded_fleet(bench: Bench) -> None:
    title = f"5 agents of radius 0.5, 100 targets and 100 obstacles, {bench.limit(10)}"
    title += ", all cores, no peer"
    print_head(title, "Scenario's seed", bench.solver, "Lower bound", "First plan (s)")
    for seed in range(bench.seed, bench.seed + 3):
        scenario = generate_scenario(100, 100, 60, seed, agents=5, radius=0.5)
        trial = judge(scenario, solve(scenario, bench.solver, 10 * bench.scale, bench.seed))
        print_row(seed, trial, figure(trial.plan.lower_bound, ".7g"), _found_at(trial, 0))


def _answer(row: dict[str, str]) -> float | None:
    return None if row["finish_time"] == "infeasible" else float(row["finish_time"])


def _found_at(trial: Trial, index: int) -> str:
    return f"{trial.plan.history[index][0]:.2f}" if trial.valid else NOTHING


_ALL = cases, paper, drag, harbour, large, classic, fleets, minmax, drawn, small, level
SUITES = {suite.__name__: suite for suite in (*_ALL, vehicles, vehicle_drag, turning, ranges)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--solver", choices=list(SOLVERS), default=DEFAULT_SOLVER)
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every time limit")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--files", default="*", help="only table rows that match, such as 't05*'")
    given = parser.parse_intermixed_args()
    suites = given.suites or list(SUITES)
    if unknown := [name for name in suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}; choose from {', '.join(SUITES)}")
    if not 0 < given.scale < math.inf or given.seed < 0:
        parser.error("give a --scale above 0 and a --seed of 0 or more")
    if {"classic", "fleets"} & set(suites) and not (find_spec("pyvrp") and find_spec("ortools")):
        parser.error("classic and fleets need the peers: pip install -r requirements-bench.txt")
    bench = Bench(given.folder, given.solver, given.scale, given.seed, given.files)
    for solver in (bench.solver, "tpbs"):
        prepare(solver)  # here, so that the compiler's memory is counted in no run
    try:
        for name in suites:
            SUITES[name](bench)
    except InputError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
