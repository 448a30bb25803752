import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from planner.formats.schema import json_schema

PUBLISHED = Path(__file__).parents[3] / "docs" / "schema"


@pytest.mark.parametrize("kind", ["scenario", "plan"])
def test_the_published_schema_is_current(kind):
    cure = f"run: python main.py schema {kind} > docs/schema/{kind}.json"
    assert json.loads((PUBLISHED / f"{kind}.json").read_bytes()) == json_schema(kind), cure


@pytest.mark.parametrize(
    ("kind", "name"), [("scenario", "scenario"), ("plan", "plan"), ("plan", "no-plan")]
)
def test_the_samples_fit_their_schema(samples, kind, name):
    Draft202012Validator.check_schema(json_schema(kind))
    data = json.loads((samples / f"{name}-v1.json").read_bytes())
    assert list(Draft202012Validator(json_schema(kind)).iter_errors(data)) == []


@pytest.mark.parametrize("change", [{"max_speed": 0}, {"radius": -1}, {"speed": 1}, {"end": [1]}])
def test_the_schema_refuses_what_the_model_refuses(scenario_data, change):
    scenario_data["agents"][0].update(change)
    assert not Draft202012Validator(json_schema("scenario")).is_valid(scenario_data)


@pytest.mark.parametrize("key", ["min_speed", "heading", "end_heading"])
def test_the_schema_says_what_needs_a_turn_radius(samples, key):
    data = json.loads((samples / "scenario-v2.json").read_bytes())
    rotor, wing = data["agents"]

    def fits(**keys):
        agents = [rotor | keys, wing]
        return Draft202012Validator(json_schema("scenario")).is_valid(data | {"agents": agents})

    assert fits(**{key: 1}, turn_radius=1) and fits(min_speed=0, heading=None, end_heading=None)
    assert not fits(**{key: 1}) and not fits(**{key: 1}, turn_radius=None)
