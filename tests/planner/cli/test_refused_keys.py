"""The paper's solvers plan for a point that touches its targets, and say so at every entrance."""

from pathlib import Path

import pytest

import planner
from planner.bench.results import read_rows

PAPER_SOLVERS = ["tpbs", "micp", "baseline"]
KEYS = ["max_acceleration", "turn_radius", "min_speed", "heading", "end_heading", "range"]


@pytest.fixture
def limited(cli):
    """Gives `buoy.json` one key, and the turn radius that it may need."""

    def add(key):
        scenario = planner.load_scenario("buoy.json")
        if key == "range":
            scenario = scenario.replace(targets=[scenario.targets[0].replace(range=1)])
        else:
            keys = {key: 1} if key == "max_acceleration" else {"turn_radius": 1, key: 0.5}
            scenario = scenario.replace(agents=[scenario.agents[0].replace(**keys)])
        planner.save_scenario(scenario, "buoy.json")
        return scenario

    return add


@pytest.mark.parametrize("key", KEYS)
def test_solving_and_writing_the_model_refuse_a_key_by_name(cli, limited, key):
    scenario = limited(key)
    for solver in PAPER_SOLVERS:
        with pytest.raises(planner.InputError, match=rf"{solver} cannot honour .*\b{key}\b"):
            planner.solve(scenario, solver)
    with pytest.raises(planner.InputError, match=rf"\b{key}\b"):
        planner.save_model(scenario, "out.lp")
    lines = [f"solve buoy.json -o out.json --solver {solver}" for solver in PAPER_SOLVERS]
    for ran in map(cli, [*lines, "model buoy.json -o out.mps"]):
        assert ran.status == 2 and key in ran.err
    assert not list(Path().glob("out.*"))


def test_a_study_records_the_refusal_and_compiles_nothing_for_it(cli, limited, monkeypatch):
    limited("min_speed")
    prepared = []
    monkeypatch.setattr("planner.prepare", lambda solver, **_: prepared.append(solver))
    monkeypatch.setattr("planner.cli.bench.run_locally", lambda jobs, _: (j.run() for j in jobs))
    monkeypatch.setattr("planner.bench.report.png", lambda _: b"a picture")
    assert "cannot honour turn_radius and min_speed" in cli("bench . -o out").err
    rows = read_rows(Path("out/results.csv"))
    assert {row.solver: row.status for row in rows} == dict.fromkeys(PAPER_SOLVERS, "refused")
    assert all("min_speed" in row.reason for row in rows)
    assert prepared == []
