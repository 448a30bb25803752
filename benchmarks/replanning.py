"""Time a first start, and plans during a drag, beside an earlier commit.

Run from the checkout, on a display: python -m benchmarks.replanning [commit]
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

RELEASE = "bed68ac"
SIZES = (40, 400)
HERE = Path(__file__).resolve().parent


def probe(name: str, checkout: Path, kernels: Path, argument: object) -> dict[str, float]:
    """Run a script on a checkout's code, with new settings, and return what it prints."""
    with tempfile.TemporaryDirectory() as home:
        own = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        own |= {"NUMBA_CACHE_DIR": str(kernels)}
        command = [sys.executable, "-m", f"benchmarks.{name}", str(argument)]
        output = subprocess.check_output(command, cwd=checkout, env=os.environ | own, text=True)
    return dict(json.loads(output.splitlines()[-1]))


def measure(checkout: Path, kernels: Path) -> dict[str, float]:
    """Return one column of the table. The first start fills `kernels`."""
    figures = {}
    for start in ("First", "Second"):
        times = probe("start_probe", checkout, kernels, time.time())
        figures |= {f"{start} start: {event}, s": value for event, value in times.items()}
    for size in SIZES:
        rates = probe("drag_probe", checkout, kernels, size)
        figures |= {f"{size} + {size}, {name}": value for name, value in rates.items()}
    return figures


def main() -> None:
    """Print the table in Markdown."""
    commit = sys.argv[1] if sys.argv[1:] else RELEASE
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = folder / "earlier.zip"
        subprocess.run(["git", "archive", "-o", archive, commit], cwd=HERE.parent, check=True)
        with zipfile.ZipFile(archive) as files:
            files.extractall(folder / "earlier")
        shutil.copytree(HERE, folder / "earlier" / HERE.name, dirs_exist_ok=True)
        now = measure(HERE.parent, folder / "kernels")
        earlier = measure(folder / "earlier", folder / "earlier-kernels")
    print(f"| Figure | Now | {commit} |\n|---|---|---|")
    for row, value in now.items():
        print(f"| {row} | {value:.1f} | {earlier[row]:.1f} |")


if __name__ == "__main__":
    main()
