import random

import numpy as np
import pytest

from planner import InputError
from planner.importing.tables import store, text

LONG = "id,t,x,y\n" + "".join(f"v{i % 3},{i},{i}.5,0\n" for i in range(300))
SAMPLES = [
    LONG[:200],
    'MMSI;Date;Time;LAT;LON;Name\n1;30/06/2024;13:05;55,5;12,5;"A;B"\n1;30/06/2024;13:06;91;181;\n',
    "".join(f"{t} {who} {t / 4} {who * 5.5}\n" for t in range(4) for who in range(3)),
    "a,30 Jun 2024 13:05 +02:00,155.5,12.5\na,2024-06-30T13:06Z,155.6,12.6\n",
]
DAMAGE = [b"", b'"', b"\n", b",", b";", b" ", b"\0", b"\xff", b"nan", b"1e999", b"9" * 30, b"-"]
DAMAGE += [b":", b"/", b"#", b"\xff\xfe", "²".encode(), "٣".encode(), b"e308", b"\t"]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_CHARS", 200)


def test_no_row_is_lost_between_blocks(read, small_blocks):
    assert [t.times.tolist() for t in read(LONG).tracks] == [
        list(range(first, 300, 3)) for first in range(3)
    ]


def test_crops_apply_and_are_counted(read, small_blocks):
    source = read(LONG, area=(0, -1, 100, 1), since=10, until=19)
    assert sorted(np.concatenate([t.times for t in source.tracks])) == list(range(10, 20))
    assert "Dropped 200 rows outside the area." in source.notes
    assert "Dropped 90 rows outside the time span." in source.notes


def test_an_area_may_cross_180_degrees(read):
    source = read("t,lon,lat\n0,179,0\n1,-179,0\n2,0,0\n3,182,0\n", area=(170, -1, -170, 1))
    assert source.tracks[0].points[:, 0].tolist() == [179, -179, -178]


def test_too_many_fixes_are_refused_until_cropped(read, small_blocks, monkeypatch):
    monkeypatch.setattr(store, "MAX_FIXES", 100)
    with pytest.raises(InputError, match="Crop it"):
        read(LONG)
    assert len(read(LONG, until=50).tracks) == 3


def test_progress_rises_to_one_and_may_cancel(read, small_blocks):
    shares = []
    read(LONG, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(share):
        if share > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        read(LONG, progress=cancel)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_input_gives_finite_fixes_or_our_own_error(read, seed):
    rng = random.Random(seed)
    accepted = 0
    for _ in range(150):
        content = bytearray(rng.choice(SAMPLES).encode())
        for _ in range(rng.randint(1, 6)):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.choice([0, 1, 1, 5, 60])] = rng.choice(DAMAGE)
        try:
            tracks = read(bytes(content)).tracks
        except InputError as error:
            assert "table.csv" in str(error)
        else:
            assert all(np.isfinite(t.points).all() and np.isfinite(t.times).all() for t in tracks)
            accepted += 1
    assert accepted  # or a reader that refused everything would pass
