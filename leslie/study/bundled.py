"""The studies and published tables that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the data inside the package; a checkout has it alongside.
DATA = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent / "data"


def bundled_studies() -> dict[str, Path]:
    return {
        path.stem: path for path in sorted((DATA / "studies").glob("*.yaml"), key=lambda p: p.stem)
    }
