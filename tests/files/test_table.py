import contextlib
import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leslie.errors import InputWarning, TableError
from leslie.files.table import ReadOptions, read_table

pytestmark = pytest.mark.filterwarnings("ignore::leslie.errors.InputWarning")
FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="module")
def table_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "data.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path)

    return read


def values(table, quantity):
    return table.numbers(table.column(quantity)).tolist()


def test_fish_records():
    with pytest.warns(InputWarning) as warned:
        table = read_table(FIXTURES / "fish_records.csv")
        age, length = table.column("age"), table.column("length")
        table = table.complete(age, length)
    assert (age.header, length.unit) == ("Otolith Age", "in")
    assert table.numbers(length).tolist() == [27.5, 30.25, 36.5, 38]
    assert [note.split("csv: ")[1] for note in table.notes] == [
        "row 1 was left out above the header.",
        "row 11 was left out as a total or summary.",
        "1 row was left out because Otolith Age is missing (D7).",
        "1 row was left out because TL is missing (C6).",
    ]
    assert [(str(one.message), one.filename) for one in warned] == [
        (note, __file__) for note in table.notes
    ]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(suffix):
    table = read_table(FIXTURES / f"survey.{suffix}")
    assert "sheet 2019 was read, and not About and 2020" in table.notes[0]
    assert (values(table, "share"), values(table, "cost")) == ([0.07, 0.5, 0.5], [1200, 2400, 3600])
    assert table.texts(table.column("date"))[0] == "2019-05-01"
    table = table.complete(table.column("length"))
    assert values(table, "length") == [210.5, 1320]
    assert "(C6)" in table.notes[-1]
    for sheet in ("2020", 2020, 3):
        other = read_table(FIXTURES / f"survey.{suffix}", ReadOptions(sheet=sheet))
        assert values(other, "age") == [7, 8]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("Lake:,Erie\nYear:,2019\n\nage,catch\n1,30\n2,20\nTotal,50", "row 7"),
        ("Walleye, Lake Erie, 2019\nage;length\n1;30,5\n2;40,5", "row 1"),
        ("Title\nage\n1\n2\n\n* note, with comma", "row 6"),
        ("lake,age\nA,1\nA Total,1\nB,2\nB Total,2\nB,\nB,\nGrand Total,3", "3, 5 and 8"),
        ("age,catch\n1,30\n2,20\nMean,25\nSD,7", "4 and 5"),
        ("age,catch\n1,30\nage,catch\n2,20", "repeating the header"),
        ("age,catch\n1,30\n2,20\n\n2020\nage,catch\n3,3", "another table starts in row 5"),
        ("id,age\n1,1\n2,2\nPrepared by,staff", "row 4 was left out as a remark"),
        ("scale age,otolith age\n5,1\n6,2", 'not from "scale age"'),
        ("age,length\nyears,mm\n1,30\n2,20", None),
        ("  age  length\n  1  30\n  2  400", None),
        ("sep=|\nage|length\n1|30\n2|40", None),
        ("age,2018,2019\n1,30,4\n2,20,3", None),
        ("region,age\nSE,1\nSE,2", None),
        ("kind,age\nTotal,1\nTotal,2", None),
    ],
)
def test_layouts(table_of, text, told):
    table = table_of(text)
    assert values(table.complete(table.column("age")), "age") == [1, 2]
    assert told in " ".join(table.notes) if told else not table.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,30\n2,20\n3,10", "has no header"),
        ("age,length", "no records"),
        ("age,length\n1,1,030\n2,20", "row 2: there are 3 cells under a header of 2"),
        ("age,girth\n1,2", 'no column for length among "age" and "girth"'),
        ("TL (mm),TL (in)\n254,10", "could both be length"),
        ("age,length\n1,3-5\n2,4\n3,big", r"B2.*range.*\n.*B4.*not a number"),
        ("age,length (mm)\n1,30 mm\n2,4 cm", 'B3: "4 cm"'),
        ("age,length\n1,3\n" + "2,x\n" * 25, "15 more cells"),
    ],
)
def test_errors_name_the_place_and_the_cause(table_of, text, message):
    with pytest.raises(TableError, match=message):
        values(table_of(text), "length")


def test_units_typed_in_the_cells(table_of):
    table = table_of("age,length\n1,30 cm\n2,41.5cm")
    assert (table.column("length").unit, values(table, "length")) == ("cm", [30, 41.5])


def test_any_column_can_be_named_by_header_or_letter(table_of):
    table = table_of("TL (mm),TL (in),Girth\n254,10,3")
    assert [table.column("length", name).index for name in ("tl (in)", "A", " GIRTH")] == [1, 0, 2]
    with pytest.raises(TableError, match="Did you mean Girth"):
        table.column("length", "grith")


def test_a_dataframe():
    frame = pd.DataFrame({"Age": [1, 2, 3], "TL": pd.array([30, None, 50], "Int64")})
    table = read_table(frame.set_index("Age"))
    table = table.complete(table.column("length"))
    assert (values(table, "age"), values(table, "length")) == ([1, 3], [30, 50])
    assert "iloc[1, 0]" in table.notes[0]


@st.composite
def saved_files(draw):
    """Ages and lengths, and the bytes of one of the many ways to save them."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    fish = st.tuples(st.integers(0, 40), st.none() | st.integers(1, 10**9).map(lambda n: n / 100))
    records = [(3, 1234.5), *draw(st.lists(fish, max_size=8))]
    mark, group = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'"))
    pad, missing = pick("", " "), pick("", "NA", "n/a", "#N/A", "-", "NULL")
    rows = [[pick("Age", "OTOLITH AGE", "age (yr)") + pad, pad + pick("TL", "length_mm"), "Pêche"]]
    for age, length in records:
        text = f"{length:,.2f}".translate({44: group, 46: mark}) if length else missing
        rows += [[age, pad + text, pick("", "a; b, c", 'a "b"', "a\nb")], *pick([], [], [[]])]
    rows = pick([], [["Lac Supérieur, 2019"], []], [["Year:", 2019, ""]]) + rows
    rows += pick([], [["Total", 99, ""]], [[], ["* fin clip; see notes"]])
    text, margin = io.StringIO(), pick([], [""])
    writer = csv.writer(text, delimiter=pick(",", ";", "\t"), lineterminator=pick("\n", "\r\n"))
    writer.writerows(margin + row for row in rows)
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    return records, text.getvalue().encode(encoding)


@settings(max_examples=200)
@given(saved_files())
def test_however_it_is_saved_a_table_reads_the_same(table_of, saved):
    records, content = saved
    table = table_of(content)
    assert table.columns[-1].header == "Pêche"
    np.testing.assert_array_equal(
        np.transpose([values(table, "age"), values(table, "length")]), np.array(records, float)
    )


@settings(max_examples=200)
@given(st.binary(max_size=60) | st.text('age,;\t\n\r" 10.-+%(é', max_size=60).map(str.encode))
def test_any_bytes_give_a_table_or_a_table_error(table_of, content):
    with contextlib.suppress(TableError):
        table = table_of(content)
        assert len(table) > 0
        for column in table.columns:
            assert not np.isinf(table.numbers(column)).any()
