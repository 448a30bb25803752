"""Whatever is done to a file, reading it gives a sound result or our own error."""

import json
import random
import re

import numpy as np
import pytest

from planner import InputError
from planner.importing.readers import read_source
from planner.model.limits import MOST_FILE_BYTES

RING = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]
TIMES = [f"2024-06-01T12:0{minute}:00Z" for minute in range(5)]
FEATURES = [
    {"type": "Feature", "geometry": {"type": kind, "coordinates": where}, "properties": properties}
    for kind, where, properties in [
        ("MultiPolygon", [[RING]], {"name": "isle"}),
        ("Point", [1, 2], {"time": TIMES[0], "mmsi": 7}),
        ("MultiLineString", [RING], {"coordTimes": [TIMES]}),
    ]
]
PRISMS = [
    {"type": kind, "datetimes": TIMES[:3], "coordinates": where, "interpolation": mode}
    for kind, where, mode in [
        ("MovingPoint", RING[:3], "Quadratic"),
        ("MovingPolygon", [[RING]] * 3, "Step"),
        ("MovingPolygon", [[RING]] * 3, "Cubic"),
    ]
]
DOCUMENTS = {
    "geojson": {"type": "FeatureCollection", "crs": "EPSG:4326", "features": FEATURES},
    "moving": {"type": "MovingGeometryCollection", "prisms": PRISMS},
}
TEXTS = {name: json.dumps(document) for name, document in DOCUMENTS.items()} | {
    "gpx": '<?xml version="1.0" encoding="latin-1"?><gpx><wpt lat="1" lon="2"><name>a</name></wpt>'
    f'<trk><trkseg><trkpt lat="1" lon="2"><time>{TIMES[0]}</time></trkpt></trkseg></trk></gpx>',
    "tsplib": "DIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 5 1\nEOF",
    "tsptw": "3\nREADY TIME DUE DATE\n1 0 0 0 0 99 0\n2 3 4 5 10 20 2\n3 6 8 5 30 40 2\n",
}
WORDS = [b"", b"NaN", b"1e999", b"-1", b"0", b"9" * 400, b"\xff", b"\0", b"\n", b"180", b"1e-320"]
VALUES = [None, True, "", "x", "\ud800", 0, -179, 10**400, float("inf"), [], [[]], {}, RING, TIMES]


def check(read, content):
    try:
        source = read(content)
    except InputError as error:
        assert "sample.dat" in str(error)
        return
    assert source.scenario or source.tracks or source.areas
    for track in source.tracks:
        assert np.isfinite(track.points).all()
        assert track.times is None or np.isfinite(track.times).sum() == len(track.points)
    for area in source.areas:
        assert all(shape.is_valid and shape.geom_type == "Polygon" for shape in area.shapes)
        assert len(area.shapes) == (1 if area.times is None else len(area.times))


@pytest.mark.parametrize("name", TEXTS)
def test_damaged_text(read, name):
    rng = random.Random(0)
    read(TEXTS[name])
    for _ in range(300):
        pieces = re.findall(rb"\w+|\W", TEXTS[name].encode())
        for _ in range(rng.randint(1, 3)):
            pieces[rng.randrange(len(pieces))] = rng.choice(rng.choice([WORDS, pieces]))
        check(read, b"".join(pieces[: rng.choice([None, None, rng.randrange(len(pieces))])]))


def slots(value):
    if isinstance(value, list | dict):
        for key in range(len(value)) if isinstance(value, list) else value:
            yield value, key
            yield from slots(value[key])


@pytest.mark.parametrize("name", DOCUMENTS)
def test_valid_json_of_the_wrong_shape(read, name):
    rng = random.Random(0)
    for _ in range(500):
        document = json.loads(TEXTS[name])
        for holder, key in rng.sample(list(slots(document)), rng.randint(1, 2)):
            holder[key] = rng.choice(VALUES)
        check(read, document)


@pytest.mark.parametrize("name", TEXTS)
def test_an_oversized_file_is_refused(tmp_path, name):
    with open(tmp_path / "large", "w") as stream:
        stream.write(TEXTS[name])
        stream.truncate(MOST_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit"):
        read_source(tmp_path / "large")
