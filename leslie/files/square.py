"""A square matrix in a file, with or without the names of its rows and columns."""

import os

import numpy as np

from leslie.arrays import FloatArray
from leslie.errors import TableError
from leslie.files.grid import Grid, read_grid
from leslie.files.options import ReadOptions

LARGEST = 1000
_MOST_PROBLEMS = 20


def read_square(
    path: str | os.PathLike[str], options: ReadOptions | None = None
) -> tuple[FloatArray, list[str]]:
    """The numbers, none negative, and the stages' names if it has any. An empty cell is 0."""
    grid = read_grid(path, options)
    rows, columns = _extent(grid)
    if max(len(rows), len(columns)) > LARGEST + 1:
        raise TableError(f"{grid.source} has more than the limit of {LARGEST:,} stages.")
    top = [grid.text(rows[0], column) for column in columns]
    side = [grid.text(row, columns[0]) for row in rows]
    worded_top = sum(_is_word(grid, rows[0], column) for column in columns[1:]) > len(top[1:]) / 2
    worded_side = sum(_is_word(grid, row, columns[0]) for row in rows[1:]) > len(side[1:]) / 2
    # Stages may be numbered. Then the corner, or the spare row or column, gives them away.
    both = not grid.is_number(rows[0], columns[0]) and _counts_up(top[1:]) and _counts_up(side[1:])
    has_top = (
        worded_top
        or both
        or (len(rows) + worded_side > len(columns) and _counts_up(top[worded_side:]))
    )
    has_side = (
        worded_side or both or (len(columns) + has_top > len(rows) and _counts_up(side[has_top:]))
    )
    rows, columns = rows[has_top:], columns[has_side:]
    if len(rows) != len(columns) or not rows:
        raise TableError(
            f"{grid.source} has {len(rows)} rows and {len(columns)} columns of numbers, and a "
            "projection matrix is square. Write 0 in empty cells, or choose cells with --range."
        )
    names = top[has_side:] if has_top else side if has_side else []
    return _numbers(grid, rows, columns), names if len(set(names) - {""}) == len(rows) else []


def _extent(grid: Grid) -> tuple[list[int], list[int]]:
    """The first block that holds numbers, less its titles and notes."""
    filled = grid.cells != ""

    def has_number(row: int) -> bool:
        return any(grid.is_number(row, column) for column in np.flatnonzero(filled[row]))

    blocks = [block for block in grid.blocks() if any(map(has_number, block))]
    if not blocks:
        raise TableError(f"{grid.source} holds no numbers.")
    first = blocks[0].start
    # Some files have a blank line after every row.
    spaced = all(len(block) == 1 for block in blocks)
    if len(blocks) > 1 and not spaced:
        grid.note(f"{grid.source}: the first of {len(blocks)} blocks was read. --range picks one.")
    lines = range(0, grid.height) if spaced else range(first, blocks[0].stop)
    rows = [row for row in lines if filled[row].sum() > 1 or has_number(row)]
    used = np.flatnonzero(filled[rows].any(axis=0))
    return rows, list(range(used[0], used[-1] + 1))


def _is_word(grid: Grid, row: int, column: int) -> bool:
    return not grid.is_number(row, column) and not grid.is_missing(row, column)


def _counts_up(texts: list[str]) -> bool:
    numbers = [text.removesuffix("+") for text in texts]
    if len(numbers) < 2 or not all(number.isdecimal() for number in numbers):
        return False
    return bool((np.diff([float(number) for number in numbers]) > 0).all())


def _numbers(grid: Grid, rows: list[int], columns: list[int]) -> FloatArray:
    matrix, problems = np.zeros((len(rows), len(columns))), []
    for i, j in np.argwhere(grid.cells[np.ix_(rows, columns)] != "").tolist():
        value = grid.interpret(grid.cells[rows[i], columns[j]], columns[j], "a matrix")
        if isinstance(value, float) and not 0 <= value < 1e30:
            value = f"{value:g} cannot be in a projection matrix, which needs 0 to 1e30."
        if isinstance(value, str):
            problems.append(f"{grid.place(rows[i], columns[j])}: {value}")
        else:
            matrix[i, j] = value
    if problems:
        raise TableError(*problems[:_MOST_PROBLEMS])
    return matrix
