"""Measure what each of our additions gives one of the paper's methods, by leaving it out.

Run from the checkout: python -m benchmarks.additions SOLVER [SCENARIO...]

With no file named, it takes one scenario of the paper's recipe for each of twelve sizes, and the
examples that have one agent. Only plans that pass the verifier count. The output is Markdown.
"""

import argparse
import statistics
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.trials import Trial, figure, judge, known, mean, one_core, print_head, print_row
from planner import (
    SOLVERS,
    InputError,
    Plan,
    Scenario,
    example_paths,
    generate_scenario,
    load_scenario,
    prepare,
)
from planner.solvers.baseline import additions as baseline
from planner.solvers.micp.additions import Additions, additions_of
from planner.solvers.micp.settings import MicpSettings
from planner.solvers.run import Run
from planner.solvers.stop import Stopped, StopRule
from planner.solvers.tpbs import additions as tpbs

ALL, NONE, EARLIER_PLAN = "nothing", "all: as printed", "earlier plan"


def _each_left_out(names: list[str], parts_with: Callable[[list[str]], Any]) -> dict[str, Any]:
    but = {name: [other for other in names if other != name] for name in [ALL, *names]}
    return {name: parts_with(kept) for name, kept in (but | {NONE: []}).items()}


def _micp_forms() -> dict[str, Additions]:
    """The other additions cannot go alone, as these build on them."""
    ours = additions_of(MicpSettings())
    cold = ours._replace(warm_start=False)
    return {
        ALL: ours,
        "warm start": cold,
        "strengthening": ours._replace(strengthen=False),
        "warm start and retiming": cold._replace(retiming=False),
        "warm start and strengthening": cold._replace(strengthen=False),
        NONE: Additions(),
    }


FORMS: dict[str, dict[str, Any]] = {
    "tpbs": _each_left_out(list(tpbs.ADDITIONS), tpbs.parts_with),
    "baseline": _each_left_out(list(baseline.ADDITIONS), baseline.parts_with),
    "micp": _micp_forms(),
}


def _solve(
    solver: str, seconds: float, parts: Any, scenario: Scenario, start_from: Plan | None = None
) -> Trial:
    module: Any = SOLVERS[solver].load()
    settings = SOLVERS[solver].settings()
    run = Run(scenario, solver, settings, StopRule(seconds), start_from=start_from)
    with suppress(Stopped, InputError):  # a refusal counts as no plan
        module.search_with(run, settings, parts)
    return judge(scenario, run.result())


def _report(name: str, trials: list[Trial], whole: list[Trial]) -> None:
    pairs = list(zip(trials, whole, strict=True))
    later = mean(trial.over(other.finish) for trial, other in pairs)
    waits = known(trial.first_plan for trial, other in pairs if other.valid)
    print_row(
        name,
        f"{sum(trial.valid for trial in trials)} of {len(trials)}",
        figure(later, "+z.1%"),
        figure(statistics.median(waits) if waits else None, ".3f"),
        f"{sum(trial.plan.runtime or 0 for trial in trials):.1f}",
    )


def _usual_scenarios() -> list[Scenario]:
    made = [generate_scenario(*size, 60, 0) for size in product((5, 10, 20, 40), (10, 20, 40))]
    examples = map(load_scenario, example_paths())
    return made + [each for each in examples if len(each.agents) == 1 and not each.newer_keys]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("solver", choices=FORMS)
    parser.add_argument("files", nargs="*", type=Path, metavar="SCENARIO")
    parser.add_argument("--seconds", type=float, default=3.0, help="the limit of each run")
    options = parser.parse_intermixed_args()
    try:
        scenarios = [load_scenario(path) for path in options.files] or _usual_scenarios()
    except InputError as error:
        parser.error(str(error))
    if any(len(scenario.agents) > 1 for scenario in scenarios):
        parser.error(f"{options.solver} plans for one agent. Leave out the fleets.")
    prepare(options.solver)
    solve, forms = partial(_solve, options.solver, options.seconds), FORMS[options.solver]
    with one_core():
        columns = "Left out", "Plans", "Finish, mean", "First plan, median (s)", "All runs (s)"
        print_head(f"{options.solver}, {options.seconds:g} s", *columns)
        whole = [solve(forms[ALL], scenario) for scenario in scenarios]
        _report(ALL, whole, whole)
        for name, parts in forms.items():
            if name not in (ALL, EARLIER_PLAN):
                _report(name, [solve(parts, scenario) for scenario in scenarios], whole)
        if EARLIER_PLAN in forms:
            starts = zip(scenarios, whole, strict=True)
            again = [solve(forms[ALL], scenario, trial.plan) for scenario, trial in starts]
            _report(f"{ALL}, from the first row's plans", again, whole)


if __name__ == "__main__":
    main()
