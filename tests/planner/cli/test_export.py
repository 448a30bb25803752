from pathlib import Path

import pytest

import planner
from planner import Plan, Route, Visit


def write_plan(turn):
    rows = [(0, 1, 1), (turn, 9, 1), (8, 1, 1)]
    route = Route(agent="boat", trajectory=rows, visits=[Visit(target="[red]buoy", time=turn)])
    planner.save_plan(Plan(routes=[route], finish_time=8), "plan.json")


def test_the_extension_chooses_the_format(cli):
    write_plan(4)
    assert cli("export buoy.json plan.json -o copy.json").err == "Wrote copy.json.\n"
    assert planner.load_plan("copy.json") == planner.load_plan("plan.json")
    assert cli("export buoy.json plan.json -o tour.PNG").status == 0
    assert Path("tour.PNG").read_bytes() == b"a picture"


def test_an_invalid_plan_is_written_with_a_warning(cli):
    write_plan(1)
    result = cli("export buoy.json plan.json -o copy.json")
    assert result.status == 0
    assert "plan.json is not valid" in result.err
    assert Path("copy.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("buoy.json plan.json -o tour.doc", ".png, .svg, .gif"),
        ("buoy.json plan.json -o buoy.json", "overwrite the input"),
        ("buoy.json plan.json -o nowhere/tour.png", "no folder"),
        ("buoy.json plan.json -o tour.png --time nan", "from 0 to 100"),
        ("buoy.json plan.json -o tour.gpx", "tour.gpx: GPX needs longitudes"),
        ("buoy.json plan.json -o tour.png --rate 1", "--rate is for .csv"),
        ("buoy.json plan.json -o tour.csv --rate 1 --visits", "leave one out"),
        ("buoy.json missing.json -o plan.json", "no such file"),
        ("plan.json buoy.json -o tour.png", "not a scenario"),
    ],
)
def test_bad_input_is_explained_and_changes_no_file(cli, words, message):
    write_plan(4)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = cli(f"export {words}")
    assert result.status == 2
    assert message in result.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_options_choose_the_table_and_its_rate(cli):
    write_plan(4)
    assert cli("export buoy.json plan.json -o visits.csv --visits").status == 0
    assert (
        Path("visits.csv").read_text().splitlines()[1]
        == '"boat",1,"[red]buoy",4.0,9.0,1.0,0.0,180.0'
    )
    assert cli("export buoy.json plan.json -o tour.csv --rate 2").status == 0
    assert len(Path("tour.csv").read_text().splitlines()) == 1 + 17


def test_files_in_a_code_page_are_noted_and_export_with_their_accents(cli):
    scenario = Path("buoy.json").read_text().replace('"boat"', '"Bøje"')
    Path("buoy.json").write_text(scenario, "cp1252")
    route = '{"agent": "Bøje", "visits": [{"target": "[red]buoy", "time": 4}], "trajectory": '
    route += "[[0, 1, 1], [4, 9, 1], [8, 1, 1]]}"
    Path("mine.json").write_text(f'{{"finish_time": 8, "routes": [{route}]}}', "cp1252")
    for command in ("check buoy.json mine.json", "export buoy.json mine.json -o tour.csv"):
        done = cli(command)
        assert (done.status, done.err.count("taken to be cp1252")) == (0, 2)
    assert '"Bøje"' in Path("tour.csv").read_text("utf-8")
    assert Path("tour.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert cli("import tour.csv --list").out.splitlines()[1].split()[:2] == ["Bøje", "3"]
