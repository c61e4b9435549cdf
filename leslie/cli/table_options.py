"""The options of every command that reads a table. They match the fields of ReadOptions."""

from typing import Annotated

import typer

SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet to read, by name or position."),
]
RangeOption = Annotated[
    str | None,
    typer.Option("--range", metavar="CELLS", help="The cells to read, such as B3:F40."),
]
DecimalOption = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark, if it is unclear."),
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="A text file's code page, such as cp1250."),
]
