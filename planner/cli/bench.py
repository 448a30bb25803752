"""`bench`: compare solvers on many scenarios."""

import math
import os
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.bench.cases import folder_cases, preset_cases
from planner.bench.cluster import run_on_cluster
from planner.bench.entrants import choose_entrants
from planner.bench.job import Job, Result
from planner.bench.presets import PAPER_SOLVERS, PRESETS
from planner.bench.processes import run_locally
from planner.bench.results import Row, read_rows
from planner.bench.study import RESULTS, claimed, make_folder, record, resume
from planner.cli.bench_progress import outcome, progress_bar, tracked
from planner.cli.output import FAILED, say
from planner.cli.solve import parse_setting
from planner.model.wording import count_text

FOLDER_TIME_LIMIT = 10.0
INTERRUPTED = 130


def bench(
    source: Annotated[
        str,
        typer.Argument(
            metavar="WHAT",
            help=f"A preset ({', '.join(PRESETS)}), a folder of scenarios, "
            f"or a {RESULTS} whose report to draw again.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="Default: bench-WHAT."),
    ] = None,
    solvers: Annotated[
        list[str] | None,
        typer.Option(
            "--solver",
            metavar="[LABEL=]NAME",
            help=f"Repeatable: {', '.join(planner.SOLVERS)}. Default: {', '.join(PAPER_SOLVERS)}.",
        ),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="SOLVER.NAME=VALUE", help="A setting; repeatable."),
    ] = None,
    instances: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Scenarios in each cell of a preset.")
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds for each run. Default: the preset's, or 10."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="For the solvers.")] = 0,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at once. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run the failed and invalid runs again.")
    ] = False,
    as_printed: Annotated[
        bool, typer.Option("--as-printed", help="Run the paper's methods without our additions.")
    ] = False,
) -> None:
    """Compare solvers, and draw the paper's figures. The same command resumes."""
    if source.lower().endswith(".csv") and not os.path.isdir(source):
        _report(Path(source), output or Path(source).parent)
        return
    preset = PRESETS.get(source)
    if time_limit is None:
        time_limit = preset.time_limit if preset else FOLDER_TIME_LIMIT
    _check_options(source, instances, time_limit, workers, scheduler)
    entrants = choose_entrants(
        solvers or PAPER_SOLVERS, dict(map(parse_setting, assignments or [])), as_printed
    )
    cases = {} if preset else folder_cases(Path(source))
    folder = output or Path(f"bench-{source if preset else Path(source).resolve().name}")
    with claimed(folder):
        try:
            cases = cases or _generate(source, instances, folder)
            jobs = [Job(*case, e, time_limit, seed) for case in cases.items() for e in entrants]
            left = resume(folder, jobs, retry_failed)
            say(
                f"{count_text(len(jobs), 'run')} of up to {time_limit:g} s, {len(left)} left to do."
            )
            if left:
                _collect(_start(left, workers, scheduler), folder, len(left), len(jobs))
        except KeyboardInterrupt:
            say(f"Interrupted. Finished runs are kept in {folder}; the same command resumes.")
            raise typer.Exit(INTERRUPTED) from None
        rows = _report(folder / RESULTS, folder)
    if faulty := sum(row.faulty for row in rows):
        say(f"{count_text(faulty, 'run')} went wrong: see the summary. --retry-failed tries again.")
        raise typer.Exit(FAILED)


def _check_options(
    source: str, instances: int | None, limit: float, workers: int | None, scheduler: str | None
) -> None:
    rules = [
        (
            source in PRESETS or os.path.isdir(source),
            f"There is no preset or folder {source!r}. The presets are: {', '.join(PRESETS)}.",
        ),
        (
            source in PRESETS or instances is None,
            "--instances is for presets; a folder is run whole. Leave it out.",
        ),
        (0 < limit < math.inf, f"--time-limit is {limit:g}; give a finite number above 0."),
        (
            workers is None or scheduler is None,
            "--workers is for local runs; a cluster brings its own. Leave it out.",
        ),
        (scheduler != "", "--scheduler is empty. Give the address that `dask scheduler` prints."),
    ]
    if problems := [message for holds, message in rules if not holds]:
        raise planner.InputError("\n".join(problems))


def _generate(name: str, instances: int | None, folder: Path) -> dict[str, planner.Scenario]:
    preset = PRESETS[name]
    count = instances or preset.instances
    cases = preset_cases(preset, count, make_folder(folder / "scenarios"))
    with progress_bar() as bar:
        return dict(tracked(bar, cases, "Making scenarios", count * len(preset.cells)))


def _start(
    jobs: list[Job], workers: int | None, scheduler: str | None
) -> Generator[Result, None, None]:
    if scheduler:
        say(f"Sending the runs to {scheduler}. They wait there until it has workers.")
        return run_on_cluster(jobs, scheduler)
    say("Loading the solvers. The first time, they are compiled.")
    for job in jobs:  # once here, rather than in every worker
        if not planner.SOLVERS[job.entrant.solver].refusal(job.scenario):
            planner.prepare(job.entrant.solver, scenario=job.scenario)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return run_locally(jobs, workers or cores or 1)


def _collect(results: Generator[Result, None, None], folder: Path, left: int, total: int) -> None:
    with closing(results), progress_bar() as bar:
        for done, result in enumerate(tracked(bar, results, "Running", left), total - left + 1):
            record(folder, result)
            say(f"[{done}/{total}] {outcome(result.row)}")


def _report(results: Path, folder: Path) -> list[Row]:
    from planner.bench.report import write_report  # matplotlib is slow to import

    rows = read_rows(results)
    if not rows:
        raise planner.InputError(f"{results}: it holds no runs yet. Resume the study first.")
    summary = write_report(rows, make_folder(folder))
    say(f"Wrote {summary} and its figures, from {count_text(len(rows), 'run')} in {results}.")
    return rows
