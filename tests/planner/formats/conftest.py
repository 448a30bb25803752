import json
from pathlib import Path

import pytest

from planner import InputError, load_scenario


@pytest.fixture
def samples():
    """Files as each version wrote them. Never regenerate them: they must open for ever."""
    return Path(__file__).parents[2] / "samples"


@pytest.fixture
def scenario_data(samples):
    return json.loads((samples / "scenario-v1.json").read_bytes())


@pytest.fixture
def problems(tmp_path):
    """Return the lines of the refusal of some text or data, each of which must name the file."""

    def refuse(content, load=load_scenario):
        path = tmp_path / "bad.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        with pytest.raises(InputError) as refusal:
            load(path)
        lines = str(refusal.value).splitlines()
        assert all(line.startswith(f"{path}: ") for line in lines)
        return [line.removeprefix(f"{path}: ") for line in lines]

    return refuse
