"""`leslie egg-index` and `leslie spawner-age`."""

import typer

commands = typer.Typer()
