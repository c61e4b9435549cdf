"""Run a fit on a whole table and on each of its groups, and pass on what the user must know."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from leslie.errors import FitError
from leslie.files.notes import warn
from leslie.files.table import Column, Table
from leslie.fitting.result import Fit

MAX_GROUPS = 200


def fit_groups(table: Table, by: str | None, fit_one: Callable[[Table], Fit]) -> Fit:
    """The fit to all rows, with one for each group. A group that fails does not stop the rest."""
    if by is None:
        return _announce(table, _located(fit_one, table, table.source), [])

    column = table.column(by, by)
    table = table.complete(column)
    groups, failures = {}, []
    for label, part in _split(table, column).items():
        try:
            groups[label] = _located(fit_one, part, f"{table.source}, {column.name} {label}")
        except FitError as error:
            failures.append(str(error))
    if not groups:
        raise FitError(f"{table.source}: no group of {column.name} can be fitted.", *failures[:10])
    source = f"{table.source}, all groups together"
    try:
        pooled = _located(fit_one, table, source)
    except FitError as error:
        failures.append(str(error))
        title = next(iter(groups.values())).title
        pooled = Fit(title, 0, {}, np.empty((0, 0)), None, source=source)
    notes = [note for fit in groups.values() for note in fit.notes]
    return _announce(table, replace(pooled, groups=groups), [*notes, *failures])


def _located(fit_one: Callable[[Table], Fit], table: Table, source: str) -> Fit:
    try:
        fit = fit_one(table)
    except FitError as error:
        raise FitError(f"{source}: {error}") from None
    warned = ("Poorly determined: read the notes before using these values.",) if fit.doubts else ()
    notes = tuple(f"{source}: {note}" for note in (*fit.doubts, *fit.notes))
    return replace(fit, source=source, notes=notes, comments=warned + fit.comments)


def _announce(table: Table, fit: Fit, more: list[str]) -> Fit:
    for note in (*fit.notes, *more):
        warn(note)
    return replace(fit, notes=(*table.notes, *fit.notes, *more))


def _split(table: Table, column: Column) -> dict[str, Table]:
    """The records of each group, in natural order. "f" and "F" are one group."""
    texts = table.texts(column)
    labels: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        first = labels.setdefault(text.casefold(), text)
        if len(labels) > MAX_GROUPS:
            raise FitError(
                f"{table.source}: {column.header} has more than the limit of {MAX_GROUPS} groups. "
                "--by needs a column such as sex, lake or year."
            )
        if first != text:
            table.grid.note(f'{table.source}: {column.name} "{text}" was counted as "{first}".')
    order = sorted(labels, key=lambda label: re.sub(r"\d+", lambda n: n[0].zfill(20), label))
    code = {text: order.index(text.casefold()) for text in set(texts)}
    codes = np.fromiter(map(code.__getitem__, texts), int, len(texts))
    return {labels[label]: table.take(codes == i) for i, label in enumerate(order)}
