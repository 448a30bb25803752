import csv
import io
import json
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pyproj
import pytest
import shapely

from planner import (
    EXPORT_FORMATS,
    Agent,
    ExportOptions,
    Geo,
    InputError,
    Plan,
    Route,
    Scenario,
    Target,
    Visit,
)

START = datetime(2024, 5, 31, 14, tzinfo=UTC)
OUT_AND_BACK = [(0, 0, 0), (10, -30, 40), (12.5, -30, 40), (22.5, 0, 0)]
EARTH = pyproj.Geod(ellps="WGS84")


def placed(lon=-74, lat=40.7, start_time="2024-05-31T16:00:00+02:00"):
    projection = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"
    return Geo(projection=projection, start_time=start_time)


def export(extension, geo=None, rows=OUT_AND_BACK, name="buoy", aside=0, **options):
    """Export a boat that meets `name` at its second row, and a spare that does nothing."""
    scenario = Scenario(
        name=name,
        workspace=(-1e6, -1e6, 1e6, 1e6),
        horizon=1e5,
        agents=[Agent(id=agent, start=(0, 0), max_speed=5) for agent in ("boat", "spare")],
        targets=[
            Target(
                id=name, path=[np.add(rows[1], (0, aside, 0)).tolist()], service=2.5, range=aside
            )
        ],
        geo=geo,
    )
    routes = [
        Route(agent="boat", trajectory=rows, visits=[Visit(target=name, time=rows[1][0])]),
        Route(agent="spare", trajectory=[(0, 0, 0)]),
    ]
    plan = Plan(routes=routes, finish_time=rows[-1][0])
    return EXPORT_FORMATS[extension].encode(scenario, plan, ExportOptions(**options))


def table(text):
    return list(
        csv.reader(
            io.StringIO(text.removeprefix("\ufeff"), newline=""), quoting=csv.QUOTE_NONNUMERIC
        )
    )


def test_the_trajectory_has_a_row_at_each_turn_of_each_agent():
    assert table(export(".csv")) == [
        ["agent", "time", "x", "y", "speed", "heading"],
        ["boat", 0, 0, 0, 5, 126.8699],
        ["boat", 10, -30, 40, 0, 126.8699],
        ["boat", 12.5, -30, 40, 5, 306.8699],
        ["boat", 22.5, 0, 0, 0, 306.8699],
        ["spare", 0, 0, 0, 0, ""],
    ]


@pytest.mark.parametrize(("rate", "times"), [(0.2, [0, 5, 10, 15, 20, 22.5]), (1e-30, [0, 22.5])])
def test_a_rate_gives_even_rows_and_the_finish(rate, times):
    *boat, spare = table(export(".csv", rate=rate))[1:]
    assert [row[1] for row in boat] == times
    assert [row[2] for row in boat] == pytest.approx(
        np.interp(times, *np.transpose(OUT_AND_BACK)[:2])
    )
    assert spare == ["spare", 0, 0, 0, 0, ""]


def test_a_finish_on_a_tick_is_written_once():
    assert len(table(export(".csv", rate=10))) == 1 + 226 + 1


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf"), 1e5, 1e308])
def test_a_senseless_rate_is_refused(rate):
    with pytest.raises(InputError, match="rate"):
        export(".csv", rate=rate)


def test_visits_have_clock_times_and_degrees():
    header, row = table(export(".csv", placed(), visits=True))
    assert header[7:] == ["utc", "longitude", "latitude", "heading", "true_course"]
    assert row[:8] == ["boat", 1, "buoy", 10, -30, 40, 2.5, "2024-05-31T14:00:10.000000Z"]
    heading, _, metres = EARTH.inv(-74, 40.7, *row[8:10])
    assert (heading, metres) == pytest.approx((-36.87, 50), abs=0.01)
    assert row[10:] == pytest.approx([126.87, 323.13], abs=0.01)


def test_every_format_gives_the_course_from_true_north_and_not_from_the_maps_y():
    # On a map centred on the pole, north is towards the origin. So +y is south here, then east.
    geo, rows = placed(0, 90), [(0, 0, 1e5), (10, 0, 1e5 + 10), (1e4, 1e5, 0), (2e4, 1e5, 10)]
    turns = table(export(".csv", geo, rows))[1:]
    assert [turns[0][-2:], turns[2][-2:]] == [[90, 180], [90, pytest.approx(90, abs=0.01)]]
    route, spare, _ = json.loads(export(".geojson", geo, rows))["features"]
    assert route["properties"]["true_courses"][0] == 180
    assert len(route["properties"]["headings"]) == len(route["geometry"]["coordinates"])
    assert spare["properties"]["true_courses"] == [None]
    boat, spare = (t.segments[0].points[0] for t in gpxpy.parse(export(".gpx", geo, rows)).tracks)
    assert (float(boat.extensions[0][0].text), spare.extensions) == (180, [])


def test_a_visit_from_a_distance_gives_the_targets_place_too():
    visit = dict(zip(*table(export(".csv", placed(), aside=30, visits=True)), strict=True))
    assert [visit[key] for key in ("x", "y", "target_x", "target_y")] == [-30, 40, 0, 40]
    there = [visit["target_longitude"], visit["target_latitude"]]
    assert EARTH.inv(-74, 40.7, *there)[::2] == pytest.approx((0, 40), abs=0.01)
    feature = json.loads(export(".geojson", placed(), aside=30))["features"][-1]
    assert feature["properties"]["target_position"] == there != feature["geometry"]["coordinates"]
    (waypoint,) = gpxpy.parse(export(".gpx", placed(), aside=30)).waypoints
    assert waypoint.description.endswith("at latitude 40.700360, longitude -74.000000")


@pytest.mark.parametrize("extension", [".csv", ".geojson", ".gpx"])
def test_a_plan_for_another_scenario_or_with_no_routes_is_still_written(extension):
    agent, target = (
        Agent(id="a", start=(0, 0), max_speed=1),
        Target(id="t", path=[(0, 1, 1)], range=1),
    )
    scenario = Scenario(
        workspace=(0, 0, 9, 9), horizon=9, agents=[agent], targets=[target], geo=placed()
    )
    stray = Route(agent="who", trajectory=OUT_AND_BACK, visits=[Visit(target="what", time=1)])
    encode, options = EXPORT_FORMATS[extension].encode, ExportOptions(visits=True)
    assert "what" in encode(scenario, Plan(routes=[stray], finish_time=1), options)
    for options in (ExportOptions(), ExportOptions(visits=True)):
        assert 0 < encode(scenario, Plan(routes=[], finish_time=None), options).count("\n") < 6


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", "\t=1", "\r=1", " =1", "＝1", "'a"])
def test_a_formula_stays_text(name):
    assert table(export(".csv", name=name, visits=True))[1][2] == f"'{name}"


def test_gpx_has_named_timed_waypoints_and_a_track_for_each_agent():
    gpx = gpxpy.parse(export(".gpx", placed()))
    (visit,) = gpx.waypoints
    assert (visit.name, visit.time) == ("buoy", START + timedelta(seconds=10))
    assert EARTH.inv(-74, 40.7, visit.longitude, visit.latitude)[2] == pytest.approx(50, abs=0.01)
    assert [track.name for track in gpx.tracks] == ["boat", "spare"]
    points = gpx.tracks[0].segments[0].points
    assert [(point.time - START).total_seconds() for point in points] == [0, 10, 12.5, 22.5]


def test_gpx_keeps_to_the_schemas_order_and_ranges():
    root = ElementTree.fromstring(export(".gpx", placed(180, 1e-7)))
    tags = [[child.tag.partition("}")[2] for child in parent] for parent in (root, root[1])]
    assert tags == [["metadata", "wpt", "trk", "trk"], ["time", "name", "desc"]]
    assert root[2][1][0].attrib == {"lat": "0.00000010", "lon": "-180.00000000"}


def test_any_id_is_safe_in_xml():
    name = "</name>&amp;<![CDATA[ \"ø'\r]]>"
    gpx = gpxpy.parse(export(".gpx", placed(), name=name + "\0\x1b\uffff"))
    assert gpx.waypoints[0].name == name + "\ufffd" * 3


def test_a_long_leg_is_straight_in_degrees_to_a_decimetre():
    geo, leg = placed(10, 70), [(0, -2e5, 0), (9e4, 2e5, 1e5)]
    line = np.array(
        json.loads(export(".geojson", geo, leg))["features"][0]["geometry"]["coordinates"]
    )
    middles = shapely.points(geo.from_lonlat((line[1:] + line[:-1]) / 2))
    assert shapely.distance(middles, shapely.LineString(np.array(leg)[:, 1:])).max() < 0.1


def test_geojson_has_a_line_a_point_for_an_idle_agent_and_the_visits():
    boat, spare, visit = json.loads(export(".geojson", placed()))["features"]
    assert boat["geometry"]["type"] == "LineString"
    assert boat["properties"]["elapsed_times"] == [0, 10, 12.5, 22.5]
    assert spare["geometry"] == {"type": "Point", "coordinates": [-74, 40.7]}
    assert visit["geometry"]["coordinates"] == boat["geometry"]["coordinates"][1]
    assert visit["properties"]["time"] == boat["properties"]["times"][1]


@pytest.mark.parametrize(
    ("xs", "count"), [((-500, 700, -300), 3), ((-500, 0, 500), 2), ((500, -500, 0), 2)]
)
def test_geojson_is_cut_at_180_degrees(xs, count):
    rows = [(100 * n, x, 50 * n) for n, x in enumerate(xs)]
    route = json.loads(export(".geojson", placed(180, -17), rows))["features"][0]
    parts = route["geometry"]["coordinates"]
    assert (route["geometry"]["type"], len(parts)) == ("MultiLineString", count)
    assert list(map(len, parts)) == list(map(len, route["properties"]["times"]))
    for part in map(np.array, parts):
        assert np.ptp(part[:, 0]) < 0.1 and np.abs(part[:, 0]).max() == 180
    for before, after in pairwise(parts):
        assert before[-1] == [-after[0][0], after[0][1]]


def test_a_leg_over_the_pole_stays_small():
    text = export(".gpx", placed(0, 90), [(0, -1e4, 0), (7e3, 1.3e4, 0)])
    assert 2 < gpxpy.parse(text).get_points_no() < 100


@pytest.mark.parametrize("extension", [".gpx", ".geojson"])
def test_degrees_need_a_projection_but_no_clock(extension):
    assert "2024" not in export(extension, placed(start_time=None))
    for geo in (None, Geo(start_time="2024-05-31")):
        with pytest.raises(InputError, match="no place on Earth"):
            export(extension, geo)


def test_times_past_the_calendar_are_refused():
    with pytest.raises(InputError, match="years 1 to 9999"):
        export(".gpx", placed(), [(0, 0, 0), (1e14, 1, 1)])


def test_a_point_off_the_map_is_refused():
    with pytest.raises(InputError, match="nowhere on Earth"):
        export(".gpx", placed(), [(0, 0, 0), (1, 1e9, 1)])


def test_only_a_table_with_accents_has_a_byte_order_mark():
    assert export(".csv", name="Bøje", visits=True).startswith('\ufeff"agent"')
    assert export(".csv", name="Buoy", visits=True).startswith('"agent"')
