"""Write files so that a failure loses nothing, and nobody else's file is lost either."""

import hashlib
import json
import os
import shutil
import uuid
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from leslie.errors import InputError, InputWarning

if TYPE_CHECKING:
    import pandas as pd

MANIFEST = ".leslie-files.json"  # what we wrote in a folder, so that we replace nothing else
_LARGEST_HASHED = 20_000_000


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, which takes the place of `path` once it is whole."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}{path.suffix}.part")
    try:
        yield temporary
        temporary.replace(path)
    except OSError as error:
        error.filename = str(path)  # and not the temporary name
        raise
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _as_text(cell: object) -> object:
    """Excel runs a cell that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(cell, str) or not cell.lstrip(" ").startswith(tuple("=+-@\t\r\n")):
        return cell
    return f"'{cell}"


def write_csv(path: Path, frame: "pd.DataFrame") -> None:
    """A table that Excel opens safely, and with its accents."""
    frame = frame.rename(columns=_as_text)
    for index, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "fiub":
            frame.isetitem(index, frame.iloc[:, index].map(_as_text).to_numpy())
    text = frame.to_csv(index=False, lineterminator="\r\n")
    with replacing(path) as temporary:
        # Excel needs the mark to know UTF-8. Without accents it is left out, for other readers.
        temporary.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def require_writable(folder: Path, spare: Path | None = None) -> None:
    """Find out before a long run that its results could not be saved. `spare` is its input."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing} is a file, and results need a folder.")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{existing} cannot be written to. Choose another folder.")
    written, saved_study = _manifest(folder), folder / "study.yaml"
    for path in (folder / name for name in written if (folder / name).is_file()):
        try:
            path.open("r+b").close()
        except PermissionError:
            raise _locked(path) from None
    is_input = spare and spare.is_file() and saved_study.is_file() and spare.samefile(saved_study)
    if is_input and written.get(saved_study.name) != _signature(saved_study):
        raise InputError(
            f"Results in {folder} would replace your study, {spare}. Choose another folder."
        )


@contextmanager
def replacing_files(
    folder: Path, moved: Mapping[str, Path] | None = None, *, stale: str | tuple[str, ...]
) -> Iterator[Path]:
    """An empty folder to write in, whose files then enter `folder` all together or not at all.

    A file in the way that we did not write, or that has been edited since, is kept under another
    name. `moved` are folders to move in too. Our old files go if their names start
    with `stale`.
    """
    require_writable(folder)
    staging = folder / f".writing-{uuid.uuid4().hex[:8]}"
    (staging / "new").mkdir(parents=True)
    try:
        yield staging / "new"
        files = (path for path in (staging / "new").rglob("*") if path.is_file())
        names = {_entry(path.relative_to(staging / "new")) for path in files}
        new = {name: staging / "new" / name for name in sorted(names)} | dict(moved or {})
        _swap(folder, new, staging, stale)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _entry(path: Path) -> str:
    """A Zarr store comes and goes as a whole."""
    return path.parts[0] if path.parts[0].endswith(".zarr") else path.as_posix()


def _swap(folder: Path, new: dict[str, Path], staging: Path, stale: str | tuple[str, ...]) -> None:
    before = _manifest(folder)
    after = {name: mark for name, mark in before.items() if not name.startswith(stale)}
    after |= {name: _signature(path) for name, path in new.items()}
    (staging / MANIFEST).write_text(json.dumps(after, indent=1), encoding="utf-8")
    moves, notes = [], []
    for index, name in enumerate([*new, *(before.keys() - after.keys())]):
        path = folder / name
        if path.exists() and _signature(path) in (before.get(name), after.get(name)):
            moves.append((path, staging / str(index)))
        elif path.exists() and name in new:
            spares = (path.with_name(f"{path.stem} (yours {n}){path.suffix}") for n in count(1))
            moves.append((path, next(spare for spare in spares if not spare.exists())))
            notes.append(f"{path} holds your own work, so it was kept as {moves[-1][1].name}.")
    moves += [(source, folder / name) for name, source in new.items()]
    done = []
    try:
        for source, target in [*moves, (staging / MANIFEST, folder / MANIFEST)]:
            target.parent.mkdir(exist_ok=True)
            done.append((source, target))
            source.replace(target)
    except BaseException as error:
        for source, target in reversed(done):
            if not source.exists():
                target.replace(source)
        if isinstance(error, PermissionError) and done:
            raise _locked(done[-1][0]) from None
        raise
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=1)


def _locked(path: Path) -> InputError:
    return InputError(
        f"{path} cannot be replaced. If it is open in Excel or Word, close it and try again. "
        "The earlier results are unchanged."
    )


def _manifest(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, AttributeError):
        listed = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        inside = folder.resolve()
        return {
            name: mark
            for name, mark in listed.items()
            if inside in (folder / name).resolve().parents
        }
    return {}


def _signature(path: Path) -> str:
    if path.is_dir():
        return "store" if path.suffix == ".zarr" else "folder"
    if (size := path.stat().st_size) > _LARGEST_HASHED:
        return f"{size} bytes"
    return hashlib.sha256(path.read_bytes()).hexdigest()
