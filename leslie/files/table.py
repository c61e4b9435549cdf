"""Records under a header: columns found by their usual names, and read as numbers or text."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray
from leslie.errors import TableError, suggestion
from leslie.files.addresses import column_letters, listing
from leslie.files.cells import Cell, as_text, is_error, is_missing, open_ended, split_unit
from leslie.files.grid import Grid, read_grid
from leslie.files.headers import Column, key, known_unit, parse_header, usual_names
from leslie.files.layout import find_records
from leslie.files.options import ReadOptions
from leslie.files.workbook import as_cell

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Column", "ReadOptions", "Table", "read_table"]

_MOST_PROBLEMS = 10


@dataclass(frozen=True, eq=False)
class Table:
    """Records, numbered from 0, that remember their cells' addresses.

    table = read_table("fish.xlsx")
    age, length = table.column("age"), table.column("length")
    table = table.complete(age, length)  # leaves out, and reports, fish that lack either
    ages, lengths, unit = table.numbers(age), table.numbers(length), length.unit
    """

    grid: Grid
    columns: tuple[Column, ...]
    rows: NDArray[np.intp]  # each record's row in the grid

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def source(self) -> str:
        """The file and sheet, to begin a message with."""
        return self.grid.source

    @property
    def notes(self) -> tuple[str, ...]:
        """All that the user has been told about this file so far."""
        return tuple(self.grid.notes)

    def place(self, record: int, column: Column) -> str:
        """Such as "creel.xlsx, sheet 2019, cell C14"."""
        return self.grid.place(int(self.rows[record]), column.index)

    def find(self, quantity: str, named: str | None = None) -> Column | None:
        """The column with a usual name for `quantity`, if any; or the one that the user `named`."""
        if named is not None:
            return self._named(named)
        rank = {key(name): i for i, name in enumerate(usual_names(quantity))}
        found = sorted(
            (column for column in self.columns if key(column.name) in rank),
            key=lambda column: rank[key(column.name)],
        )
        if len(found) > 1:
            first, second = found[:2]
            if key(first.name) == key(second.name):
                raise TableError(
                    f"{self.source}: {self._label(first)} and {self._label(second)} could both be "
                    f"{quantity}. Name the one to use, by its header or its letter."
                )
            self.grid.note(
                f"{self.source}: {quantity} was read from {self._label(first)}, "
                f"and not from {self._label(second)}."
            )
        return found[0] if found else None

    def column(self, quantity: str, named: str | None = None, *, option: str = "") -> Column:
        """As `find`, but the column must be there. `option` is how a user would name it."""
        if found := self.find(quantity, named):
            return found
        headers = listing((f'"{c.header[:40]}"' for c in self.columns), len(self.columns), 20)
        advice = f"Name it with {option}." if option else f'Head it "{quantity}".'
        raise TableError(f"{self.source} has no column for {quantity} among {headers}. {advice}")

    def cells(self, column: Column) -> list[Cell]:
        """The column as it was typed."""
        cells: list[Cell] = self.grid.cells[self.rows, column.index].tolist()
        return cells

    def texts(self, column: Column) -> list[str]:
        """The column as text."""
        return list(map(as_text, self.cells(column)))

    def numbers(self, column: Column, *, or_more: bool = False) -> FloatArray:
        """The column as numbers, with NaN where a value is missing.

        With `or_more`, "6+" is 6. Cells that are neither raise one TableError that lists them.
        """
        cells = self.cells(column)
        values: dict[Cell, float] = {}
        problems: dict[Cell, str] = {}
        for cell in set(cells):  # a million fish have few distinct ages
            bare, unit = split_unit(cell) if column.unit else (cell, "")
            own_unit = unit and known_unit(unit) == column.unit  # "321 mm" under "Length (mm)"
            value = self.grid.interpret(bare if own_unit else cell, column.index, column.name)
            if not isinstance(value, str):
                values[cell] = value
            elif is_missing(cell) or is_error(cell):
                values[cell] = math.nan
            elif or_more and (least := open_ended(cell)) is not None:
                values[cell] = least
            else:
                problems[cell] = value
        if problems:
            records = [record for record, cell in enumerate(cells) if cell in problems]
            self._refuse(column, records, [problems[cells[i]] for i in records[:_MOST_PROBLEMS]])
        return np.fromiter(map(values.__getitem__, cells), float, len(cells))

    def require(self, column: Column, valid: NDArray[np.bool_], rule: str) -> None:
        """Raise a TableError for the cells that are not `valid`, as in: "-3" `rule`."""
        if records := np.flatnonzero(~valid).tolist():
            texts = (self.grid.text(self.rows[i], column.index) for i in records[:_MOST_PROBLEMS])
            self._refuse(column, records, [f'"{text[:40]}" {rule}.' for text in texts])

    def complete(self, *columns: Column) -> Table:
        """The records that have a value in each of these columns. The others get a note."""
        table = self
        for column in columns:
            cells = table.cells(column)
            gaps = {cell for cell in set(cells) if is_missing(cell) or is_error(cell)}
            if gaps:
                missing = np.fromiter(map(gaps.__contains__, cells), bool, len(cells))
                table = table.leave_out(missing, column, f"{column.name} is missing")
        return table

    def leave_out(self, unwanted: NDArray[np.bool_], column: Column, reason: str) -> Table:
        """The other records, with a note of how many were left out, why, and at which cells."""
        if not (count := int(unwanted.sum())):
            return self
        cells = listing((self.grid.address(r, column.index) for r in self.rows[unwanted]), count)
        subject = "1 row was" if count == 1 else f"{count:,} rows were"
        self.grid.note(f"{self.source}: {subject} left out because {reason} ({cells}).")
        return self.take(~unwanted)

    def take(self, records: NDArray[Any]) -> Table:
        """Some of the records, chosen by position or by a mask."""
        return replace(self, rows=self.rows[records])

    def _named(self, name: str) -> Column:
        for found in (
            [c for c in self.columns if c.header == name],
            [c for c in self.columns if key(c.header) == key(name) != ""],
            [c for c in self.columns if key(c.name) == key(name) != ""],
            [c for c in self.columns if self._letters(c) == name.strip()],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                letters = listing(map(self._letters, found), len(found))
                raise TableError(
                    f'{self.source}: columns {letters} are each "{name}". Give the letter of one.'
                )
        advice = suggestion(name, (column.header for column in self.columns))
        raise TableError(f'{self.source} has no column "{name}". {advice}')

    def _letters(self, column: Column) -> str:
        return column_letters(self.grid.origin[1] + column.index)

    def _label(self, column: Column) -> str:
        return f'"{column.header}" (column {self._letters(column)})'

    def _refuse(self, column: Column, records: list[int], reasons: list[str]) -> None:
        problems = [
            f"{self.place(record, column)}: {reason}"
            for record, reason in zip(records, reasons, strict=False)
        ]
        if (more := len(records) - len(problems)) > 0:
            problems.append(f"{more:,} more cells under {column.header} cannot be used either.")
        raise TableError(*problems)


class _FrameGrid(Grid):
    """A DataFrame's cells have positions, and no addresses."""

    def row_name(self, row: int) -> str:
        return str(row)

    def address(self, row: int, column: int) -> str:
        return f"iloc[{row}, {column}]"


def read_table(
    path: str | os.PathLike[str] | pd.DataFrame, options: ReadOptions | None = None
) -> Table:
    """The records of a csv, tsv, xlsx, xls or ods file, or of a DataFrame.

    Titles, totals and footnotes are left out, each with an InputWarning. Raises TableError.
    """
    if not isinstance(path, str | os.PathLike):
        return _from_frame(path, options or ReadOptions())
    grid = read_grid(path, options)
    columns, rows = find_records(grid)
    return Table(grid, tuple(columns), rows)


def _from_frame(frame: pd.DataFrame, options: ReadOptions) -> Table:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TableError(f"A path or a DataFrame is needed, and not a {type(frame).__name__}.")
    if frame.empty:
        raise TableError("The DataFrame is empty.")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.assign(**{str(name): frame.index.get_level_values(str(name)) for name in named})
    cells = np.empty(frame.shape, dtype=object)
    for index in range(frame.shape[1]):
        codes, distinct = pd.factorize(frame.iloc[:, index])  # a missing value gets -1
        cells[:, index] = np.array([*map(as_cell, distinct.tolist()), ""], dtype=object)[codes]
    columns = tuple(parse_header(i, str(header).strip()) for i, header in enumerate(frame.columns))
    grid = _FrameGrid("the DataFrame", cells, decimal=options.decimal_mark)
    return Table(grid, columns, np.arange(len(frame)))
