"""What a user may say about how a file is to be read."""

from dataclasses import dataclass
from typing import TypedDict

from leslie.errors import TableError

_MARKS = {"point": ".", "period": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


class Reading(TypedDict, total=False):
    """The fields of ReadOptions, which public functions take as keywords."""

    sheet: str | int | None
    range: str | None
    decimal: str | None
    encoding: str | None


@dataclass(frozen=True)
class ReadOptions:
    """Settings for the rare file that does not speak for itself.

    `sheet` is a sheet's name, or its position from 1. `range` is a block of cells such as
    "B3:F40", "B:F" or "3:40". `decimal` is "point" or "comma". `encoding` is the name of a text
    file's code page, such as "cp1250".
    """

    sheet: str | int | None = None
    range: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark itself, if one was named."""
        if self.decimal is None:
            return None
        if mark := _MARKS.get(self.decimal.strip().casefold()):
            return mark
        raise TableError(f'--decimal is "{self.decimal}", and must be point or comma.')
