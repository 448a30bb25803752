import json

import pytest

from planner.importing.readers import read_source
from planner.importing.source import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or JSON from a file whose name gives no hint of its format."""

    def read(content, **options):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        path = tmp_path / "sample.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(path, ReadOptions(**options))

    return read
