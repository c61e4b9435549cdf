"""`leslie workshop`."""

import typer

commands = typer.Typer()
