"""Which cells of an xlsx or ods sheet show as percentages. Calamine gives only their values."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from leslie.files.addresses import column_index

_BUILT_IN = {"9", "10"}  # 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # a % in quotes is shown, but multiplies nothing
_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*>")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,7})""")


def percentage_cells(content: bytes, sheet: str) -> list[tuple[int, int]]:
    """Their rows and columns. A workbook whose formats cannot be made out has none."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            is_ods = "content.xml" in archive.namelist()
            return list((_in_ods if is_ods else _in_xlsx)(archive, sheet))
    except (KeyError, ValueError, ElementTree.ParseError):
        return []


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[int, int]]:
    def elements(part: str, path: str) -> list[dict[str, str]]:
        root = ElementTree.fromstring(archive.read(f"xl/{part}"))
        return list(map(_attributes, root.iterfind(path)))

    formats = _BUILT_IN | {
        one["numFmtId"]
        for one in elements("styles.xml", "{*}numFmts/{*}numFmt")
        if "%" in _LITERAL.sub("", one["formatCode"])
    }
    every = enumerate(elements("styles.xml", "{*}cellXfs/{*}xf"))
    if not (styles := {index for index, one in every if one.get("numFmtId") in formats}):
        return
    ids = {one["name"]: one["id"] for one in elements("workbook.xml", "{*}sheets/{*}sheet")}
    parts = {one["Id"]: one["Target"] for one in elements("_rels/workbook.xml.rels", "*")}
    for cell in _CELL.finditer(archive.read(f"xl/{parts[ids[sheet]].removeprefix('/xl/')}")):
        style = _STYLE.search(cell[0])
        if style and int(style[1]) in styles and (address := _ADDRESS.search(cell[0])):
            yield int(address[2]) - 1, column_index(address[1].decode())


def _in_ods(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[int, int]]:
    if b"percentage" not in (markup := archive.read("content.xml")):
        return
    tables = ElementTree.fromstring(markup).iterfind(".//{*}table")
    for table in (table for table in tables if _attributes(table).get("name") == sheet):
        top = 0
        for row in table.iterfind(".//{*}table-row"):
            bottom, left = top + int(_attributes(row).get("number-rows-repeated", 1)), 0
            for cell in map(_attributes, row):
                right = left + int(cell.get("number-columns-repeated", 1))
                if cell.get("value-type") == "percentage":
                    yield from ((i, j) for i in range(top, bottom) for j in range(left, right))
                left = right
            top = bottom
