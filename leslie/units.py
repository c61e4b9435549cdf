"""Units of length and weight. Models work in millimetres and kilograms."""

from typing import Literal, TypeAlias

Dimension: TypeAlias = Literal["length", "weight"]

UNITS: dict[Dimension, dict[str, float]] = {
    "length": {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4},
    "weight": {"g": 0.001, "kg": 1.0, "t": 1000.0, "oz": 0.028349523125, "lb": 0.45359237},
}
_SPELLINGS = {
    "mm": ("millimetre", "millimeter"),
    "cm": ("centimetre", "centimeter"),
    "m": ("metre", "meter"),
    "in": ("inch", "inches", '"'),
    "g": ("gram",),
    "kg": ("kilogram",),
    "t": ("tonne",),
    "oz": ("ounce",),
    "lb": ("pound",),
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in (symbol, *words)}


def unit_symbol(text: str, dimension: Dimension) -> str | None:
    """The symbol for a unit however it is spelled ("Inches" gives "in"), or None."""
    word = text.strip().rstrip(".").casefold()
    symbol = _SYMBOLS.get(word) or _SYMBOLS.get(word.removesuffix("s"))
    return symbol if symbol in UNITS[dimension] else None
