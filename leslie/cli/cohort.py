"""`leslie cohort`."""

import typer

commands = typer.Typer()
