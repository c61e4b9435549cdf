"""Read the data files that a study names, and record in it what they gave."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from leslie.errors import InputError
from leslie.files.limits import MAX_BYTES
from leslie.files.notes import warn
from leslie.files.options import ReadOptions
from leslie.files.text import read_bytes
from leslie.study import paths
from leslie.study.document import Document
from leslie.study.problems import Invalid, Place, Problem, at, shown

if TYPE_CHECKING:
    from leslie.fitting import Fit

T = TypeVar("T")
_READING = ("sheet", "range", "decimal", "encoding")


def record_data(document: Document, problems: list[Problem]) -> dict[str, Any]:
    """A copy of the content in which each number from a file holds its values and a checksum.

    One that has a checksum already is left alone, so a saved study runs without its files.
    """
    fits: dict[Place, Fit] = {}

    def visit(node: Any, place: Place) -> Any:
        if isinstance(node, list):
            return [visit(item, (*place, str(index))) for index, item in enumerate(node, 1)]
        if not isinstance(node, dict):
            return node
        node = {key: visit(value, (*place, key)) for key, value in node.items()}
        is_fit = isinstance(node.get("fit"), str) and ("file" in node or _is_parameter(place))
        if not (is_fit or ("file" in node and "distribution" in node)):
            return node
        if "checksum" in node:
            _warn_if_changed(document, node)
            return node
        try:
            if not is_fit:
                return _series(document, node)
            filled, fits[place] = _fitted(document, node, _path_of(place))
            return filled
        except Invalid as error:
            problems.extend(Problem((*place, *p.place), p.message, place) for p in error.problems)
            return node

    content = {key: visit(value, (key,)) for key, value in document.content.items()}
    for place, fit in fits.items():
        from leslie.study.fitted_sections import disagreements

        found = disagreements(_path_of(place), fit, _study_at(content, place))
        problems += [Problem(place, message) for message in found]
    return content


def _path_of(place: Place) -> str:
    """The parameter at a place, which may be within the `set` of a level, hypothesis or rule."""
    return ".".join(place[place.index("set") + 1 :] if "set" in place else place)


def _is_parameter(place: Place) -> bool:
    return _path_of(place).startswith(("population", "recruitment", "habitat", "fishery"))


def _study_at(content: dict[str, Any], place: Place) -> dict[str, Any]:
    """The study with the `set` that holds a place applied, if one does."""
    if "set" in place:
        with suppress(Invalid):  # a faulty path is reported with its level
            given = paths.get(content, place[: place.index("set") + 1])
            for path, value in given.items() if isinstance(given, dict) else ():
                content = paths.assign(content, paths.split(content, path), value)
    return content


def _fitted(document: Document, node: dict[str, Any], path: str) -> tuple[Any, "Fit"]:
    # Late, as the fits need scipy.optimize and most studies have none.
    from leslie.study.fitted import kind_of, options_of, run_fit
    from leslie.study.fitted_sections import fill

    kind, options = kind_of(node), options_of(node, path) | _reading(node)
    fit, checksum = _once(
        document, node, [kind, options], lambda file: run_fit(kind, file, options), kind
    )
    for note in fit.notes:  # several fits of one file have the same to say of it
        if note not in document.data:
            document.data[note] = None
            warn(note)
    return fill(node, path, fit, checksum), fit


def _series(document: Document, node: dict[str, Any]) -> dict[str, Any]:
    from leslie.files.table import read_table

    def read(file: Path) -> list[float]:
        table = read_table(file, ReadOptions(**_reading(node)))
        if "column" not in node and len(table.columns) > 1:
            headers = ", ".join(column.header for column in table.columns[:20])
            raise Invalid([at("column", f"is missing. {node['file']} has: {headers}.")])
        column = (
            table.column("value", str(node["column"])) if "column" in node else table.columns[0]
        )
        return [float(value) for value in table.complete(column).numbers(column)]

    values, checksum = _once(document, node, [node.get("column"), _reading(node)], read)
    return node | {"values": values, "checksum": checksum}


def _once(
    document: Document,
    node: dict[str, Any],
    request: list[Any],
    read: Callable[[Path], T],
    fit: str | None = None,
) -> tuple[T, str]:
    """What a file gives, and its checksum. A study and its changed copies read it only once."""
    key = json.dumps([node.get("file"), *request], sort_keys=True)
    if key not in document.data:
        file = _file(document, node)
        try:
            document.data[key] = read(file), _checksum(file)
        except InputError as error:
            from leslie.study.fitted import in_study_words

            failure = "cannot be fitted" if fit else "cannot be read"
            whys = (in_study_words(why, fit) for why in error.problems)
            raise Invalid(Problem((), f"{failure}. {why}") for why in whys) from None
    found: tuple[T, str] = document.data[key]
    return found


def _file(document: Document, node: dict[str, Any]) -> Path:
    if "file" not in node:
        raise Invalid([at("file", "is missing, and a fit needs it.")])
    if not isinstance(node["file"], str) or "\0" in node["file"]:
        raise Invalid([at("file", f"is {shown(node['file'])}, and must be a file's name.")])
    if document.folder is None:
        raise Invalid([at("file", "would have to be read, and no file can be read from here.")])
    path = document.folder / node["file"].replace("\\", "/")
    # Messages name the file, and are easier to read without the folder that the user is in.
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _warn_if_changed(document: Document, node: dict[str, Any]) -> None:
    key = json.dumps([node.get("file"), node["checksum"]])
    if key not in document.data:
        document.data[key] = None
        with suppress(Invalid, InputError, OSError):  # the study does not need the file
            if (file := _file(document, node)).is_file() and _checksum(file) != node["checksum"]:
                warn(
                    f"{file} has changed since {document.origin} recorded its numbers, which "
                    "were kept. To read it again, remove the checksums."
                )


def _reading(node: dict[str, Any]) -> dict[str, str]:
    return {key: str(node[key]) for key in _READING if node.get(key) is not None}


def _checksum(path: Path) -> str:
    return f"sha256:{hashlib.sha256(read_bytes(path, MAX_BYTES)).hexdigest()}"
