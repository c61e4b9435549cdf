"""Read the data files that a study names, and record in it what they gave."""

import hashlib
import json
from pathlib import Path
from typing import Any

from leslie.errors import InputError
from leslie.files.options import ReadOptions
from leslie.study.document import Document
from leslie.study.problems import Invalid, Place, Problem, at, shown


def record_data(document: Document, problems: list[Problem]) -> dict[str, Any]:
    """A copy of the content in which each number from a file holds its values and a checksum.

    One that has a checksum already is left alone, so a saved study runs without its files.
    """

    def visit(node: Any, place: Place) -> Any:
        if isinstance(node, list):
            return [visit(item, (*place, str(index))) for index, item in enumerate(node, 1)]
        if not isinstance(node, dict):
            return node
        if "file" in node and "checksum" not in node and ("fit" in node or "distribution" in node):
            try:
                return _series(document, node)
            except Invalid as error:
                problems.extend(problem.under(*place) for problem in error.problems)
            except InputError as error:
                problems.extend(Problem(place, f"cannot be read. {why}") for why in error.problems)
            raise document.error(problems) from None
        return {key: visit(value, (*place, key)) for key, value in node.items()}

    return {key: visit(value, (key,)) for key, value in document.content.items()}


def _series(document: Document, node: dict[str, Any]) -> dict[str, Any]:
    from leslie.files.table import read_table

    request = json.dumps(
        [node.get(key) for key in ("column", "file", "sheet", "range", "decimal", "encoding")]
    )
    if request not in document.data:
        path = _path(document, node)
        table = read_table(path, _options(node))
        if "column" not in node and len(table.columns) > 1:
            headers = ", ".join(column.header for column in table.columns[:20])
            raise Invalid([at("column", f"is missing. {node['file']} has: {headers}.")])
        column = (
            table.column("value", str(node["column"])) if "column" in node else table.columns[0]
        )
        values = table.complete(column).numbers(column).tolist()
        document.data[request] = {"values": values, "checksum": _checksum(path)}
    return node | document.data[request]  # type: ignore[no-any-return]


def _path(document: Document, node: dict[str, Any]) -> Path:
    if not isinstance(node["file"], str) or "\0" in node["file"]:
        raise Invalid([at("file", f"is {shown(node['file'])}, and must be a file's name.")])
    if document.folder is None:
        raise Invalid([at("file", "names a new file, and no file can be read from here.")])
    return document.folder / node["file"].replace("\\", "/")


def _options(node: dict[str, Any]) -> ReadOptions:
    keys = "sheet", "range", "decimal", "encoding"
    return ReadOptions(**{key: str(node[key]) for key in keys if node.get(key) is not None})


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
