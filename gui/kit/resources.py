"""Where the icon and the style sheet are."""

from pathlib import Path


def asset_path(name: str) -> Path:
    """Find an asset: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "assets" / name
    return installed if installed.exists() else package.parent / "assets" / name
