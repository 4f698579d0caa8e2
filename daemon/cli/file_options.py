"""Flags that settle what a file leaves open."""

from typing import Annotated, Literal

import typer

_PANEL = "When a file is ambiguous"

Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Its code page, such as cp1250.", rich_help_panel=_PANEL),
]
DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="Its decimal mark: with point, 1,250 is 1250.", rich_help_panel=_PANEL),
]
Dates = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--dates", help="Its dates: with dmy, 03/04/2027 is in April.", rich_help_panel=_PANEL),
]
Sheet = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The workbook's sheet to read.", rich_help_panel=_PANEL),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="TITLE=FIELD",
        help="Read a column as this field. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
Ignore = Annotated[
    list[str] | None,
    typer.Option(
        "--ignore", metavar="TITLE", help="Leave a column out. May be repeated.", rich_help_panel=_PANEL
    ),
]
HiddenRows = Annotated[
    Literal["read", "skip"] | None,
    typer.Option("--hidden-rows", help="What to do with a workbook's hidden rows.", rich_help_panel=_PANEL),
]
