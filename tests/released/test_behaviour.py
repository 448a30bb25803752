"""What a listing of the interface cannot hold. Every expected value is what bed68ac gives."""

from pathlib import Path

import pytest

import planner
from planner.cli.app import run_commands

SAMPLES = Path(__file__).resolve().parents[1] / "samples"


@pytest.mark.parametrize(
    ("name", "fingerprint"),
    [("scenario-v1.json", "6b2c292ac3ac8418"), ("background-v1.json", "8d10914df5043c35")],
)
def test_a_scenario_keeps_the_fingerprint_that_saved_plans_and_studies_hold(name, fingerprint):
    assert planner.load_scenario(SAMPLES / name).fingerprint == fingerprint


@pytest.mark.parametrize(
    ("arguments", "fingerprint"),
    [
        ({"targets": 10, "obstacles": 10, "window": 60}, "363c8a627549b53c"),
        ({"targets": 20, "obstacles": 20, "window": 60, "seed": 1}, "8e2ec8bfc12502d0"),
        ({"targets": 50, "obstacles": 2, "window": 60, "seed": 3}, "707c9a029e575363"),
        (
            {"targets": 6, "obstacles": 3, "window": 40, "seed": 2, "agents": 3, "radius": 0.5},
            "970cda7bee468aa1",
        ),
    ],
)
def test_a_seed_generates_the_same_scenario(arguments, fingerprint):
    assert planner.generate_scenario(**arguments).fingerprint == fingerprint


def test_import_scenario_takes_the_import_options_as_keywords(tmp_path):
    table = tmp_path / "boats.csv"
    table.write_text("id,t,x,y\na,0,0,0\na,10,10,0\nb,0,0,9\nb,10,10,9\n")
    made = planner.import_scenario(table, targets=["a"], start=(5, 4), max_speed=3)
    (agent,), (target,), (obstacle,) = (
        made.scenario.agents,
        made.scenario.targets,
        made.scenario.obstacles,
    )
    assert (agent.start, agent.max_speed, target.id, obstacle.id) == ((5, 4), 3, "a", "b")


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("--version", 0),
        ("-h", 0),
        ("schema plan", 0),
        ("check scenario-v1.json plan-v1.json", 0),
        ("check scenario-v1.json no-plan-v1.json", 1),
        ("check background-v1.json plan-v1.json", 1),
        ("check scenario-v1.json missing.json", 2),
        ("export scenario-v1.json plan-v1.json -o out.csv", 0),
        ("export background-v1.json plan-v1.json -o invalid.csv", 0),
        ("export scenario-v1.json plan-v1.json -o out.doc", 2),
        ("generate --targets 2 --obstacles 0 -o out.json", 0),
        ("generate", 2),
        ("solve plan-v1.json", 2),
        ("solve scenario-v1.json --solver tpbs", 2),
        ("solve scenario-v1.json --set unknown=1", 2),
        ("solv", 2),
    ],
)
def test_a_command_exits_with_the_same_status(line, status, tmp_path, monkeypatch):
    for sample in SAMPLES.glob("*-v1.json"):
        (tmp_path / sample.name).write_bytes(sample.read_bytes())
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as ended:
        run_commands(None, line.split())
    assert ended.value.code == status
