"""`leslie per-recruit` and `leslie equivalent`."""

import typer

commands = typer.Typer()
