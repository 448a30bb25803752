import json
import signal
import sys
from pathlib import Path

import pytest

import planner
from planner.cli.solve import summary

SOLVE = "solve buoy.json --solver tpbs --max-iterations 20"


def test_the_plan_goes_to_standard_output_and_the_summary_beside_it(cli):
    result = cli(f"{SOLVE} --seed 3 --set tours=2")
    plan = json.loads(result.out)
    assert (result.status, plan["seed"], plan["settings"]["tours"]) == (0, 3, 2)
    assert plan["finish_time"] == pytest.approx(8)
    assert plan["settings"]["time_limit"] == 10
    assert "finishes at 8." in result.err
    assert "\x1b" not in result.err


def test_a_saved_plan_passes_the_check_and_can_be_started_from(cli):
    assert cli(f"{SOLVE} -o plan.json").out == ""
    assert cli(f"{SOLVE} --start-from plan.json -o plan.json").status == 0
    assert cli("check buoy.json plan.json").status == 0


def test_without_a_plan_the_file_still_gives_the_reason(cli):
    planner.save_scenario(planner.load_scenario("buoy.json").replace(horizon=2), "buoy.json")
    result = cli(f"{SOLVE} -o plan.json")
    assert result.status == 1
    assert planner.load_plan("plan.json").reason in result.err


@pytest.mark.parametrize("output", ["gone/plan.json", ".", "buoy.json"])
def test_a_bad_output_is_refused_before_solving(cli, monkeypatch, output):
    monkeypatch.setattr(planner, "solve", lambda *_, **__: pytest.fail("it solved"))
    assert cli(f"{SOLVE} -o {output}").status == 2


def test_a_plan_that_cannot_be_saved_goes_to_standard_output(cli, monkeypatch):
    solve = planner.solve

    def solve_and_lose_the_folder(*args, **options):
        Path("out").rmdir()
        Path("out").touch()
        return solve(*args, **options)

    Path("out").mkdir()
    monkeypatch.setattr(planner, "solve", solve_and_lose_the_folder)
    result = cli(f"{SOLVE} -o out/plan.json")
    assert result.status == 2
    assert json.loads(result.out)["routes"]


def test_ctrl_c_keeps_the_best_plan(cli, monkeypatch):
    solve = planner.solve

    def solve_until_a_plan(*args, progress, **options):
        def interrupt(report):
            progress(report)
            if report.plan:
                signal.raise_signal(signal.SIGINT)

        return solve(*args, progress=interrupt, **options)

    planner.save_scenario(planner.generate_scenario(10, 5, 60), "ten.json")
    monkeypatch.setattr(planner, "solve", solve_until_a_plan)
    result = cli("solve ten.json")
    assert (result.status, json.loads(result.out)["stopped_by"]) == (0, "cancelled")


def test_a_terminal_gets_a_progress_bar(cli, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "best 8" in cli(SOLVE).err


def test_the_summary_gives_the_bound_and_the_gap(cli):
    plan = planner.Plan(routes=(), status="feasible", finish_time=10, lower_bound=8)
    assert "Lower bound 8, gap 20.00%" in summary(planner.load_scenario("buoy.json"), plan)


def test_a_solvers_warning_goes_to_standard_error(cli, monkeypatch):
    plan = planner.Plan(routes=(), finish_time=None, details={"warning": "It was withdrawn."})
    monkeypatch.setattr(planner, "solve", lambda *_, **__: plan)
    assert "\nWarning: It was withdrawn.\n" in cli(SOLVE).err
