import os
import shutil
import subprocess
import sys
from pathlib import Path

import grimp
import pytest

import planner
from planner.kernels.cache import dependencies


def test_the_key_follows_every_import_that_import_linter_sees():
    graph = grimp.build_graph("planner", cache_dir=None)
    for module in graph.modules:
        assert graph.find_upstream_modules(module) <= set(dependencies(module)), module


@pytest.mark.parametrize(
    "line", ["from planner.model import dial", "import planner.model.dial as dial"]
)
def test_an_edit_to_an_imported_module_reaches_a_cached_kernel(tmp_path, line):
    package = tmp_path / "planner"
    shutil.copytree(Path(planner.__file__).parent / "kernels", package / "kernels")
    (package / "model").mkdir()
    for folder in package, package / "model":
        (folder / "__init__.py").touch()
    (package / "reader.py").write_text(
        f"{line}\nfrom planner.kernels.jit import kernel\n"
        "@kernel\ndef read():\n    return dial.SETTING\n"
    )
    program = "from planner.reader import read; print(read(), len(read.stats.cache_hits))"

    def read_after_setting(value):
        (package / "model" / "dial.py").write_text(f"SETTING = {value}\n")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", program]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert read_after_setting(1) == ["1", "0"]
    assert read_after_setting(1) == ["1", "1"]
    assert read_after_setting(2) == ["2", "0"]
