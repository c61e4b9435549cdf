import pytest
from hypothesis import given
from hypothesis import strategies as st

from leslie.files.addresses import column_index, column_letters, parse_range
from leslie.files.cells import describe, readings, tidy
from leslie.files.headers import parse_header


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12), (".5", 0.5), ("61,5", 61.5), ("0,123", 0.123), ("1,234.5", 1234.5),
        ("1.234,5", 1234.5), ("1 234,5", 1234.5), ("1\u202f200", 1200), ("1'200", 1200),
        ("12,34,567", 1234567), ("1.234.567", 1234567), ("$1,200", 1200), ("-$5", -5),
        ("15 000 €", 15000), ("($1,200)", -1200), ("(3)", -3), ("−2.5", -2.5), ("7%", 0.07),
        ("12,5 %", 0.125), ("6e-5", 6e-5), ("1,234E+03", 1234), ("３２１．５", 321.5), ("'12", 12),
    ],
)  # fmt: skip
def test_numbers_that_can_be_read_in_one_way(text, value):
    assert set(readings(text).values()) == {value}


@pytest.mark.parametrize(
    "text", ["", "$", ".", "1,2,3", "1 2", "1_000", "nan", "inf", "1e999", "10²", "--3", "1.5.2019"]
)
def test_text_is_no_number(text):
    assert readings(text) == {}


@pytest.mark.parametrize(
    ("text", "kind"),
    [("3-5", "range"), ("0 - 15", "range"), ("2019-03-05", "date"), ("5-Mar", "date"),
     ("#DIV/0!", "error"), ("<5", "open-ended"), ("10+", "open-ended"), ("n/a", "missing")],
)  # fmt: skip
def test_a_cell_is_called_what_it_is(text, kind):
    assert kind in describe(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_survives_being_written(value):
    assert readings(repr(value))["."] == value
    assert readings(repr(value).replace(".", ","))[","] == value


def test_only_a_formula_guard_loses_its_apostrophe():
    assert [tidy(text) for text in ("'=A1", "'-10%", "'tis")] == ["=A1", "-10%", "'tis"]


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [("TL (in)", "TL", "in"), ("length_mm", "length", "mm"), ("Weight, kg", "Weight", "kg"),
     ("Length in inches", "Length", "in"), ("LengthMM", "Length", "mm"), ("Origin", "Origin", None),
     ("Length\n[TL, cm]", "Length", "cm"), ("Brood year", "Brood year", None),
     ("Cover (acres)", "Cover", "acres"), ("Length （mm）", "Length", "mm")],
)  # fmt: skip
def test_units_come_off_headers(header, name, unit):
    column = parse_header(0, header)
    assert (column.name, column.unit) == (name, unit)


def test_addresses():
    assert [column_letters(i) for i in (0, 25, 26, 16383)] == ["A", "Z", "AA", "XFD"]
    assert column_index("XFD") == 16383
    assert parse_range("$b$3:F40") == (slice(2, 40), slice(1, 6))
    assert parse_range("B:F") == (slice(0, None), slice(1, 6))
