"""One number as a person types it: 0.29, 29%, 18 in. What could be misread is refused."""

import math
import re
from dataclasses import dataclass
from typing import Any

from leslie.study.numbers import Measured
from leslie.study.problems import Invalid, shown
from leslie.units import UNITS, Dimension, unit_symbol

LARGEST = 1e30
_NUMBER_AND_UNIT = re.compile(
    r"([-+]?(?:\.[0-9]+|[0-9]+\.?[0-9]*)(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.S
)
_EXAMPLES = {"length": "18 in or 457 mm", "weight": "5 lb or 2.3 kg"}


@dataclass(frozen=True)
class Range:
    """The values that a parameter may take. `above` and `below` leave out the ends."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    below: bool = False
    whole: bool = False
    dimension: Dimension | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        return self.low + 1e-12 * self.above, self.high - 1e-12 * self.below

    def read(self, raw: Any, unit: str | None = None) -> float:
        """The number, in mm or kg if it has a dimension. `unit` is for one written without."""
        value = self._convert(raw, unit)
        if self.whole and value != int(value):
            raise Invalid(f"is {shown(raw)}, and must be a whole number.")
        inside = self.low <= value <= self.high
        if not inside or (self.above and value == self.low) or (self.below and value == self.high):
            percent = self.high == 1 and 1 < value <= 100 and not isinstance(raw, str)
            hint = f" If that is a percentage, write {value:g}%." if percent else ""
            raise Invalid(f"is {shown(raw)}, and must be {self}.{hint}")
        return int(value) if self.whole else value

    def __str__(self) -> str:
        low, high = f"{self.low:,.12g}", f"{self.high:,.12g}"
        if math.isfinite(self.high - self.low) and not (self.above or self.below):
            return f"from {low} to {high}"
        ends = [f"above {low}" if self.above else f"{low} or more"] * math.isfinite(self.low)
        ends += [f"below {high}" if self.below else f"at most {high}"] * math.isfinite(self.high)
        return " and ".join(ends) or "a number"

    def _convert(self, raw: Any, unit: str | None) -> float:
        value, suffix = number_and_suffix(raw)
        if self.dimension:
            return _measured(value, suffix or unit, self.dimension, raw)
        if suffix == "%" and self.high == 1:
            return float(f"{value / 100:.15g}")  # so that 29% is exactly 0.29
        if suffix:
            hint = " It is not a share, so it cannot be a percentage." if suffix == "%" else ""
            raise Invalid(f"is {shown(raw)}, and must be a plain number.{hint}")
        return value


def number_and_suffix(raw: Any) -> tuple[float, str]:
    """The number, and the unit or percent sign that follows it."""
    suffix = ""
    if isinstance(raw, str) and (
        found := _NUMBER_AND_UNIT.fullmatch(raw.strip().replace("−", "-"))
    ):
        value, suffix = float(found[1]), found[2]
    elif isinstance(raw, int | float) and not isinstance(raw, bool):
        value = raw
    else:
        raise Invalid(f"is {shown(raw)}, and must be a number.")
    if not abs(value) <= LARGEST:
        raise Invalid(f"is {shown(raw)}, and must be a number no larger than {LARGEST:g}.")
    if re.match(r"[,._' ]?[0-9]", suffix):
        raise Invalid(
            f"is {shown(raw)}, which could be misread. Write a number with no thousands "
            "separator and with a point for decimals, as in 500000 or 0.29."
        )
    return float(value), suffix


def _measured(value: float, unit: str | None, dimension: Dimension, raw: Any) -> Measured:
    if unit is None:
        raise Invalid(f"is {shown(raw)}, and needs its unit, as in {_EXAMPLES[dimension]}.")
    symbol = read_unit(unit, dimension)
    measured = Measured(value * UNITS[dimension][symbol])
    measured.written = f"{written(value)} {symbol}"
    return measured


def read_unit(raw: Any, dimension: Dimension) -> str:
    if isinstance(raw, str) and (symbol := unit_symbol(raw, dimension)):
        return symbol
    allowed = ", ".join(UNITS[dimension])
    raise Invalid(f"has the unit {shown(raw)}, and a {dimension} takes one of {allowed}.")


def written(number: Any) -> Any:
    """A number as the resolved study shows it."""
    if hasattr(number, "written"):
        return number.written
    return (
        int(number)
        if isinstance(number, float) and number.is_integer() and abs(number) < 1e15
        else number
    )
