import json
import random

import pytest

from planner import Agent, InputError, Obstacle, Scenario, Target, load_scenario, save_scenario
from planner.formats.scenario_file import scenario_text


def test_the_samples_open_and_have_every_key_between_them(samples, scenario_data):
    scenario = load_scenario(samples / "scenario-v1.json")
    assert [agent.destination for agent in scenario.agents] == [(38, 2), None, (38, 38)]
    assert {*scenario_data, "background", "geo"} == set(Scenario.model_fields)  # tested apart
    newer = json.loads((samples / "scenario-v2.json").read_bytes())
    for key, model in [("agents", Agent), ("targets", Target), ("obstacles", Obstacle)]:
        assert set().union(*scenario_data[key], *newer.get(key, [])) == set(model.model_fields)


@pytest.mark.parametrize("name", ["scenario-v1.json", "scenario-v2.json"])
def test_a_sample_is_saved_byte_for_byte(samples, name, tmp_path):
    save_scenario(load_scenario(samples / name), tmp_path / name)
    assert (tmp_path / name).read_text("utf-8") == (samples / name).read_text("utf-8")


def test_a_scenario_is_saved_with_the_lowest_version_that_holds_it(scenario_data):
    plain = Scenario(**scenario_data)
    scenario_data["agents"][0] |= {"turn_radius": None, "min_speed": 0, "heading": None}
    scenario_data["targets"][0]["range"] = 0
    spelt_out = Scenario(**scenario_data | {"version": 2})
    assert scenario_text(spelt_out) == scenario_text(plain)
    assert spelt_out.fingerprint == plain.fingerprint
    scenario_data["targets"][0]["range"] = 1
    ranged = Scenario(**scenario_data)
    assert json.loads(scenario_text(ranged))["version"] == 2
    assert ranged.fingerprint != plain.fingerprint


@pytest.mark.parametrize(
    ("keys", "ending"),
    [
        ({"max_acceleration": 0}, "0 is too small; use more than 0, or leave it out for no limit"),
        ({"heading": 0}, "it needs a turn_radius; add one, or leave this out"),
        ({"turn_radius": 1, "min_speed": 5}, "5 is above the max_speed of 4; lower it"),
        ({"turn_radius": 1, "end_heading": "NE"}, "in degrees anticlockwise from +x"),
        ({"heading": 5, "turn_radius": -1}, "or leave it out for no limit"),
    ],
)
def test_a_bad_limit_is_one_problem_with_its_place_and_cure(scenario_data, problems, keys, ending):
    scenario_data["agents"][0] |= keys
    (problem,) = problems(scenario_data)
    assert problem.startswith(f"agent 'drone', {[*keys][-1]}: ") and problem.endswith(ending)


@pytest.mark.parametrize(
    ("group", "wrong", "right"),
    [
        ("agents", "acceleration", "max_acceleration"),
        ("agents", "min_turning_radius", "turn_radius"),
        ("agents", "stallSpeed", "min_speed"),
        ("agents", "start_heading", "heading"),
        ("agents", "final_heading", "end_heading"),
        ("targets", "radius", "range"),
    ],
)
def test_another_word_for_a_limit_leads_to_its_key(scenario_data, problems, group, wrong, right):
    scenario_data[group][0][wrong] = 1
    (problem,) = problems(scenario_data)
    assert problem.endswith(f"did you mean {right!r}?")


@pytest.mark.parametrize(
    ("group", "key"),
    [
        *(("agents", key) for key in ("name", "available", "endurance")),
        *(("targets", key) for key in ("name", "reward", "agents")),
        ("obstacles", "name"),
    ],
)
def test_a_key_that_is_still_to_come_is_not_called_a_slip(scenario_data, problems, group, key):
    scenario_data[group][0][key] = 1
    (problem,) = problems(scenario_data | {"version": 2})
    assert problem.endswith(f": this release does not support the key {key!r} yet; remove it")


def test_a_name_in_place_of_an_id_is_still_a_slip(scenario_data, problems):
    scenario_data["agents"][0]["name"] = scenario_data["agents"][0].pop("id")
    assert problems(scenario_data) == ["agent number 1: unknown key 'name'; did you mean 'id'?"]


def test_a_round_trip_keeps_every_bit(scenario_data, tmp_path):
    rng = random.Random(0)
    rows = [[n + rng.random(), rng.gauss() * 1e7, rng.gauss() * 1e-20] for n in range(200)]
    scenario_data["targets"][0]["path"] = rows
    scenario = Scenario(**scenario_data)
    save_scenario(scenario, tmp_path / "s.json")
    assert json.loads((tmp_path / "s.json").read_bytes()) == scenario_data
    assert load_scenario(tmp_path / "s.json") == scenario


def test_each_object_is_saved_on_a_line_of_its_own(scenario_data):
    lines = scenario_text(Scenario(**scenario_data)).splitlines()
    objects = [json.loads(line.rstrip(",")) for line in lines if '"id"' in line]
    assert objects == [o for key in ("agents", "targets", "obstacles") for o in scenario_data[key]]


def test_every_problem_is_reported_at_once_with_its_object_and_field(scenario_data, problems):
    del scenario_data["horizon"]
    scenario_data["agents"][0]["max_speed"] = -1
    scenario_data["agents"][1]["start"] = [99, 0]
    scenario_data["agents"][2]["id"] = "drone"
    scenario_data["targets"][0]["windows"][1] = [9, 3]
    scenario_data["targets"][1]["path"][1] = [20, 10]
    scenario_data["obstacles"][0]["polygon"][2][0] = "30"
    scenario_data["obstacles"][1]["active"] = [0, float("inf")]
    assert sorted(line.split(": ")[0] for line in problems(scenario_data)) == [
        "agent 'drone', id",
        "agent 'drone', max_speed",
        "agent 'kayak', start",
        "horizon",
        "obstacle 'atoll', polygon, corner 3, number 1",
        "obstacle 'squall', active, number 2",
        "target 'Bøje', path, row 2",
        "target 'ferry', windows, window 2",
    ]


@pytest.mark.parametrize(
    ("group", "name", "right", "wrong"),
    [
        ("targets", "target 'ferry'", "windows", "window"),
        ("agents", "agent 'drone'", "max_speed", "maxSpeed"),
        ("agents", "agent 'drone'", "max_speed", "velocity"),
        ("obstacles", "obstacle 'atoll'", "polygon", "poligon"),
    ],
)
def test_a_misspelt_key_is_one_problem_with_the_right_key(
    scenario_data, problems, group, name, right, wrong
):
    scenario_data[group][0][wrong] = scenario_data[group][0].pop(right)
    assert problems(scenario_data) == [f"{name}: unknown key {wrong!r}; did you mean {right!r}?"]


def test_a_newer_version_is_refused_as_such_and_for_nothing_else(scenario_data, problems):
    (problem,) = problems({**scenario_data, "version": 3, "wind": [1, 0]})
    assert problem.startswith("version 3 is newer")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings_open_with_or_without_a_mark(samples, tmp_path, mark, encoding):
    sample = samples / "scenario-v1.json"
    text = mark + sample.read_text("utf-8").replace("\n", "\r\n")
    (tmp_path / "s.json").write_bytes(text.encode(encoding))
    assert load_scenario(tmp_path / "s.json") == load_scenario(sample)


@pytest.mark.parametrize(
    ("name", "page"),
    [("Bøje € Süd", "cp1252"), ("Академик Федоров", "cp1251"), ("東京湾のフェリー表", "cp932")],
)
def test_a_code_page_opens_with_a_note(samples, tmp_path, name, page):
    data = json.loads((samples / "scenario-v1.json").read_text("utf-8"))
    text = json.dumps(data | {"name": "NAME"}).replace("NAME", name)
    (tmp_path / "s.json").write_bytes(text.encode(page))
    notes = []
    assert load_scenario(tmp_path / "s.json", notes.append).name == name
    assert len(notes) == 1
    with pytest.warns(UnicodeWarning, match=f"s.json: .*taken to be {page}"):
        load_scenario(tmp_path / "s.json")


@pytest.mark.parametrize("start", ['\ufeff{\n"name": "', '{\n"name": "æøå'])
def test_damaged_utf8_is_refused_with_its_line(tmp_path, start):
    (tmp_path / "s.json").write_bytes(start.encode() + b'\xf8"}')
    with pytest.raises(InputError, match="line 2: .* save it as UTF-8"):
        load_scenario(tmp_path / "s.json")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ('{"horizon": 1,}', "remove the comma"),
        ('{\n// note\n"horizon": 1}', "line 2, column 1"),
        ('{"horizon": [1', "ends too soon"),
        ("[]", "one JSON object"),
        ('{"routes": []}', "it is a plan"),
        ('{"horizon": 1, "horizon": 2}', "horizon: the key is given more than once"),
    ],
)
def test_text_that_is_no_scenario_is_explained(problems, text, words):
    assert words in problems(text)[0]


def _slots(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _slots(value[key])


def test_a_wrong_value_anywhere_opens_or_is_refused_in_our_own_words(scenario_data, tmp_path):
    path, refusals = tmp_path / "s.json", []
    for holder, key in list(_slots(scenario_data)):
        right = holder[key]
        for holder[key] in (None, "x", True, [], {}, [[]], -1, 10**400):
            path.write_text(json.dumps(scenario_data))
            try:
                load_scenario(path)
            except InputError as error:
                refusals.append(str(error))
        holder[key] = right
    assert len(refusals) > 500
    assert [text for text in refusals if "is refused" in text] == []
