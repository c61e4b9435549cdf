"""Where the records are on a sheet: below titles and a header, above totals and footnotes."""

import re

import numpy as np
from numpy.typing import NDArray

from leslie.errors import TableError
from leslie.files.addresses import listing
from leslie.files.cells import Cell, as_text, is_error, is_missing, open_ended, readings
from leslie.files.grid import Grid
from leslie.files.headers import Column, is_usual, known_unit, parse_header

Rows = NDArray[np.intp]

_SEARCHED = 100  # filled rows in which the header is sought
_SUMMARY = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|totaal|totale|summe|gesamt|sum|mean|average|avg"
    r"|median|overall)(?:\b.{0,30})?|.{1,30} (?:sub)?totals?:?|all(?: \w+)?|min|max|sd|se|count|n",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*†#]|(?:notes?|source)\b|\S+ \S+ \S+", re.IGNORECASE)


def find_records(grid: Grid) -> tuple[list[Column], Rows]:
    """The columns, and the rows that hold records. Every other filled row gets a note."""
    filled = grid.cells != ""
    rows = np.flatnonzero(filled.any(axis=1))
    top = _header_row(grid, rows[:_SEARCHED].tolist())
    _note(grid, rows[rows < top], "above the header")
    rows = rows[rows > top]
    headers = [grid.text(top, column) for column in range(grid.width)]
    if len(rows) and _is_units(grid, rows[0]):
        units = [as_text(cell).strip("()[]") for cell in grid.cells[rows[0]]]
        headers = [f"{h} ({u})" if h and u else h for h, u in zip(headers, units, strict=True)]
        rows = rows[1:]
    columns = [parse_header(index, header) for index, header in enumerate(headers) if header]

    rows = _first_table(grid, rows, top)
    rows = _without_asides(grid, rows, top, filled)
    if not len(rows):
        raise TableError(f"{grid.source} has a header in row {grid.row_name(top)}, but no records.")
    _check_overflow(grid, rows, top, filled)
    return columns, rows


def _is_word(cell: Cell) -> bool:
    return not (is_missing(cell) or readings(cell) or is_error(cell) or open_ended(cell))


def _header_row(grid: Grid, rows: list[int]) -> int:
    """The first row of names that has numbers under it, unless a later one is plainly better."""
    cells = grid.cells[rows, :200]
    words = np.vectorize(_is_word, otypes=[bool])(cells)
    numbers = np.vectorize(lambda cell: bool(readings(cell)), otypes=[bool])(cells)
    typical = np.median((cells != "").sum(axis=1))
    best, best_score = None, 0.0
    for i in np.flatnonzero(words.any(axis=1)).tolist():
        usual = sum(is_usual(cell) for cell in cells[i, words[i]])
        if numbers[i].sum() >= words[i].sum() or (numbers[i].any() and usual < 2):
            continue
        heads_numbers = (words[i] & numbers[i + 1 : i + 4].any(axis=0)).any()
        score = min(words[i].sum() / typical, 1) + min(usual, 2) + heads_numbers
        if score > best_score:
            best, best_score = i, score
        if best is not None and _records_follow(words, numbers, best, i):
            break
    if best is None or (numbers[:best].sum(axis=1) >= max(typical, 2)).sum() >= 2:
        raise TableError(
            f"{grid.source} has no header. Put a name above each column, such as age or length."
        )
    return rows[best]


def _records_follow(
    words: NDArray[np.bool_], numbers: NDArray[np.bool_], best: int, i: int
) -> bool:
    """Whether three full rows lie under the best header so far, so that the search may end."""
    under = (numbers[best + 1 : max(i, best + 4)] & words[best]).sum(axis=1)
    return bool((under >= 2).sum() >= 3)


def _is_units(grid: Grid, row: int) -> bool:
    cells = [cell for cell in grid.cells[row] if not is_missing(cell)]
    return not any(map(readings, cells)) and any(
        re.fullmatch(r"[(\[].*[)\]]", cell) or (len(cell) > 1 and known_unit(cell))
        for cell in map(as_text, cells)
    )


def _first_table(grid: Grid, rows: Rows, top: int) -> Rows:
    """The rows before a second header. One that merely repeats at a page break ends nothing."""
    sample = grid.cells[rows[:20]]
    numeric = [j for j in range(grid.width) if any(map(readings, sample[:, j]))]
    for gap in np.flatnonzero(np.diff(rows) > 1) + 1:
        for row in rows[gap : gap + 3]:  # the second table may have a title
            cells = grid.cells[row]
            if any(map(readings, cells)):
                break
            if sum(map(_is_word, cells[numeric])) >= 2 or (cells == grid.cells[top]).all():
                grid.note(
                    f"{grid.source}: another table starts in row {grid.row_name(rows[gap])}, "
                    "and was not read. --range chooses the cells to read."
                )
                return rows[:gap]
    return rows


def _without_asides(grid: Grid, rows: Rows, top: int, filled: NDArray[np.bool_]) -> Rows:
    """The rows that are not repeats of the header, totals or footnotes."""
    first = grid.cells[rows, filled[rows].argmax(axis=1)].tolist()  # each row's first entry
    words = {cell for cell in set(first) if isinstance(cell, str) and _is_word(cell)}

    def starts_with(chosen: set[str]) -> NDArray[np.bool_]:
        return np.fromiter(map(chosen.__contains__, first), bool, len(first))

    repeat = starts_with(words & set(grid.cells[top]))
    repeat[repeat] = (grid.cells[rows[repeat]] == grid.cells[top]).all(axis=1)
    summary = starts_with(set(filter(_SUMMARY.fullmatch, words))) & ~repeat
    # "SE" or "Average" may be a region or a grade: a total is rare, or says that it is one.
    if summary.any():
        last_record = np.flatnonzero(~summary & (filled[rows].sum(axis=1) > 1)).max(initial=-1)
        at_foot = (np.arange(len(rows)) > last_record) & (last_record >= 0)
        labels = [first[i] for i in np.flatnonzero(summary & at_foot)]
        once = starts_with({label for label in set(labels) if first.count(label) == 1})
        totals = starts_with({word for word in words if "total" in word.casefold()})
        summary &= once | (totals & (totals.mean() <= 0.5))
    alone = filled[rows].sum(axis=1) == 1
    remarks = words if filled[top].sum() > 1 else set(filter(_FOOTNOTE.match, words))
    comments = starts_with({word for word in words if re.match(r"[*†#] |Notes?:|Source:", word)})
    remark = ((alone & starts_with(remarks)) | comments) & ~summary & ~repeat

    _note(grid, rows[repeat], "as repeating the header")
    _note(grid, rows[summary], "as a total or summary")
    _note(grid, rows[remark], "as a remark")
    return np.asarray(rows[~(repeat | summary | remark)])


def _check_overflow(grid: Grid, rows: Rows, top: int, filled: NDArray[np.bool_]) -> None:
    """A line with more fields than the header has had its cells pushed to the wrong columns."""
    if grid.fields is None:
        return
    beyond = filled[rows, max(grid.fields[top] - grid.origin[1], 0) :].any(axis=1)
    if beyond.any():
        row = rows[beyond][0]
        raise TableError(
            f"{grid.source}, row {grid.row_name(row)}: there are {grid.fields[row]} cells under a "
            f"header of {grid.fields[top]}. Put quotation marks around any cell that holds a "
            f'"{grid.separator}", or choose the columns with --range.'
        )


def _note(grid: Grid, rows: Rows, reason: str) -> None:
    if len(rows):
        names = listing(map(grid.row_name, rows), len(rows))
        subject = f"row {names} was" if len(rows) == 1 else f"{len(rows):,} rows ({names}) were"
        grid.note(f"{grid.source}: {subject} left out {reason}.")
