import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leslie.errors import InputWarning, TableError
from leslie.files.grid import ReadOptions, read_grid
from leslie.files.limits import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES

pytestmark = pytest.mark.filterwarnings("ignore::leslie.errors.InputWarning")
FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def grid_of(tmp_path):
    def read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_grid(path, ReadOptions(**options))

    return read


def test_a_french_file():
    with pytest.warns(InputWarning, match="cp1252.*--encoding"):
        grid = read_grid(FIXTURES / "labels_on_the_right.csv")
    assert grid.text(0, 1) == "Coût"
    assert [grid.number(6, column) for column in (1, 2, 3)] == [2500, 4100, 12.5]


def test_blocks_with_currency_and_percent():
    grid = read_grid(FIXTURES / "stacked_blocks.csv")
    assert grid.blocks() == [range(1), range(2, 7), range(8, 14)]
    assert (grid.number(4, 6), grid.number(6, 3)) == (22000, 0.4)


def test_an_unusable_cell_is_named():
    with pytest.raises(TableError, match='cell C2: "12-26" is a range, and jobs needs one number'):
        read_grid(FIXTURES / "ranges_and_errors.csv").number(1, 2, "jobs")


@pytest.mark.parametrize("text", ["a;b\n1;1,234", "a\tb\n1\t1,234", "a;b\n1;1.234"])
def test_an_ambiguous_number_names_the_option_that_settles_it(grid_of, text):
    with pytest.raises(TableError, match=r"B2.*could mean.*--decimal"):
        grid_of(text).number(1, 1)
    assert {grid_of(text, decimal=m).number(1, 1) for m in ("point", "comma")} == {1234, 1.234}


@pytest.mark.parametrize(
    ("text", "value"),
    [("a;b\n1;1,234\n2;0,5", 1.234), ("a;b\n0.5;1,234", 1234), ("a;b\n0,5;1.234", 1234),
     ("a,b\n1,1.234", 1.234)],
)  # fmt: skip
def test_other_cells_settle_the_decimal_mark(grid_of, text, value):
    grid = grid_of(text)
    assert (grid.number(1, 1), grid.notes) == (value, [])


def test_a_reading_that_rests_only_on_the_separator_is_announced(grid_of):
    with pytest.warns(InputWarning, match="separating thousands"):
        assert grid_of('a,b\n1,"1,234"').number(1, 1) == 1234


def test_a_range_keeps_the_addresses_of_the_sheet(grid_of):
    grid = grid_of("a,b,c\n1,2,3\n4,5,6", range="B2:C3")
    assert (grid.cells.tolist(), grid.address(1, 1)) == ([["2", "3"], ["5", "6"]], "C3")


def test_a_named_code_page(grid_of):
    assert grid_of("Łowisko,b\n1,2".encode("cp1250"), encoding="cp1250").text(0, 0) == "Łowisko"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ('a,b\n1,"2\n3,4', {}, "row 2: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a table"),
        ("<html><table>", {}, "web page"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        ("a\n1", {"range": "C3:A1"}, "top left"),
        ("a\n1", {"range": "all of it"}, "--range"),
        ("a\n1", {"range": "F9"}, "empty in F9"),
        ("a\n1", {"decimal": "x"}, "point or comma"),
        ("a\n1", {"encoding": "x"}, "unknown"),
        (b"\xe9,b", {"encoding": "utf-8"}, "not in the encoding"),
    ],
)
def test_what_cannot_be_read_says_why(grid_of, content, options, message):
    with pytest.raises(TableError, match=message):
        grid_of(content, **options)


def test_a_misspelt_sheet_gets_a_suggestion():
    with pytest.raises(TableError, match="Did you mean About"):
        read_grid(FIXTURES / "survey.xlsx", ReadOptions(sheet="Abuot"))


def test_too_many_rows_or_cells(grid_of):
    with pytest.raises(TableError, match=r"limit of .* rows"):
        grid_of("1\n" * (MAX_ROWS + 2))
    with pytest.raises(TableError, match=r"limit of .* cells"):
        grid_of("1,1\n" * 5000 + "1," * 5000)


def test_too_many_bytes(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(TableError, match="larger than the limit"):
        read_grid(tmp_path / "big.csv")


def test_a_workbook_that_says_it_unpacks_to_too_much(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.infolist()[0].file_size = MAX_UNPACKED_BYTES + 1
    with pytest.raises(TableError, match="unpacks to more"):
        read_grid(tmp_path / "big.xlsx")


def test_a_stray_cell_in_the_far_corner(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(TableError, match=r"limit of .* cells"):
        read_grid(tmp_path / "far.xlsx")


def test_an_ods_cell_repeated_over_the_whole_sheet(tmp_path):
    with zipfile.ZipFile(tmp_path / "full.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'table:number-columns-repeated="1000" office:value="1"/></table:table-row>',
        )
    with pytest.raises(TableError, match=r"limit of .* cells"):
        read_grid(tmp_path / "full.ods")


@given(st.sampled_from(["xlsx", "xls", "ods"]), st.floats(0.01, 0.9))
def test_a_workbook_cut_short_is_an_error(tmp_path_factory, suffix, share):
    content = (FIXTURES / f"survey.{suffix}").read_bytes()
    path = tmp_path_factory.getbasetemp() / f"cut.{suffix}"
    path.write_bytes(content[: int(len(content) * share)])
    with pytest.raises(TableError, match="damaged"):
        read_grid(path)
