"""The cells of a text file, whatever separates them."""

import csv
import io
import re
from collections import Counter
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from leslie.errors import TableError
from leslie.files.cells import readings, tidy
from leslie.files.limits import MAX_CELLS, check_size

_SEPARATORS = "\t;,|"
_SAMPLE = 200  # lines that decide the separator


def split_text(text: str, source: str) -> tuple[NDArray[np.object_], str, NDArray[np.intp]]:
    """The cells, their separator, and how many fields each line has."""
    if declared := re.match(r'"?sep=(.)"?[^\S\r\n]*(?:\r\n|\r|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]  # Excel hides this line too
    else:
        separator = _find_separator(text[:200_000])
    check_size(source, max(text.count("\n"), text.count("\r")) - 1, 1)
    if text.count(separator) > 2 * MAX_CELLS:
        check_size(source, 1, text.count(separator))

    fields: list[str] = []
    lengths: list[int] = []
    clean = lru_cache(100_000)(tidy)  # equal cells then share one string, which saves memory
    # The added line shows whether the last quotation mark was closed.
    lines = io.StringIO(text.rstrip("\r\n") + "\nend", newline="")
    row: list[str] = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            fields.extend(map(clean, row))
            lengths.append(len(row))
    except csv.Error:
        raise TableError(
            f"{source}, row {len(lengths) + 1}: a cell is longer than "
            f'{csv.field_size_limit():,} characters. Is a quotation mark (") left open?'
        ) from None
    if row != ["end"]:
        raise TableError(f'{source}, row {len(lengths)}: a quotation mark (") is never closed.')

    counts = np.array(lengths[:-1], dtype=np.intp)
    check_size(source, len(counts), int(counts.max()))
    cells = np.full((len(counts), counts.max()), "", dtype=object)
    cells[np.arange(counts.max()) < counts[:, None]] = np.array(fields[:-1], dtype=object)
    return cells, separator if counts.max() > 1 else "", counts


def _find_separator(sample: str) -> str:
    """The separator that splits the most lines alike.

    csv.Sniffer is misled by title rows and by decimal commas.
    """
    scores = {}
    for separator in _SEPARATORS:
        lines = csv.reader(
            io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True
        )
        try:
            rows = [row for row in islice(lines, _SAMPLE) if len(row) > 1]
        except csv.Error:
            continue
        # A wrong separator leaves the right one inside the cells, which then are no numbers.
        alike = max(Counter(map(len, rows)).values(), default=0)
        numbers = sum(bool(readings(cell.strip())) for row in rows for cell in row[:50])
        scores[separator] = (alike, numbers)
    most = max((alike for alike, _ in scores.values()), default=0)
    close = [s for s, (alike, numbers) in scores.items() if alike >= 0.6 * most and numbers]
    if close and close != [","]:
        return close[0]  # commas turn up inside cells far more often than tabs or semicolons do
    if most and _is_one_column(sample):
        return "\t"
    if most:
        return max(scores, key=scores.__getitem__)
    return " " if _is_spaced(sample) else ","


def _is_spaced(sample: str) -> bool:
    """Whether spaces alone split every line alike, with numbers among the parts."""
    rows = [line.split() for line in sample.splitlines()[:_SAMPLE] if line.strip()]
    alike = len(rows) > 1 and {len(row) for row in rows} == {max(len(rows[0]), 2)}
    return alike and any(map(readings, rows[-1]))


def _is_one_column(sample: str) -> bool:
    """Whether every comma is inside a number, under a header that has none."""
    header, *lines = sample.strip(" \r\n").splitlines()[:_SAMPLE]
    return not set(header) & set(_SEPARATORS) and all(
        readings(line.strip()) or not set(line) & set(_SEPARATORS) for line in lines
    )
