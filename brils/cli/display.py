"""What the command prints: results on stdout, and all else on stderr."""

import json
import sys
from typing import Any

import click

from brils.model import summary
from brils.model.instance import Instance


def show_rows(rows: list[summary.Row]) -> None:
    """Wrapped to fit at a terminal; a line per row when piped."""
    if not sys.stdout.isatty():
        click.echo(summary.as_text(rows))
        return
    from rich.console import Console  # slow to import, so only where it shows
    from rich.table import Column, Table
    from rich.text import Text

    table = Table.grid(Column(style="bold", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for label, value in rows:
        table.add_row(label, Text(value))
    Console().print(table)


def show_json(record: dict[str, Any]) -> None:
    click.echo(json.dumps(record))


def show_reading(shop: Instance) -> None:
    note(
        f"Read {shop.n_jobs} jobs ({summary.listing(shop.job_names, 3)}) "
        f"on {shop.n_machines} machines ({summary.listing(shop.machine_names, 3)})."
    )


def note(text: str) -> None:
    click.echo(summary.printable(text), err=True)
