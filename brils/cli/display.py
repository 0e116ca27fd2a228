"""What the command prints: results on stdout, and all else on stderr."""

import json
import os
import sys
import textwrap
from contextlib import suppress
from itertools import zip_longest
from typing import Any, TextIO

import click

from brils.io.uses import TableReading
from brils.model import summary
from brils.model.instance import Instance
from brils.report import tables

_FIELD_WORDS = {
    "release": "release dates",
    "due": "due dates",
    "priority": "priorities (higher counts more)",
    "before": "jobs that must come before others",
    "calendar": "a calendar",
}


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


def show_tables(all_tables: list[tables.Table]) -> None:
    """Headings are folded at their spaces, and no cell is ever cut."""
    for table in all_tables:
        headings, *rows = tables.as_texts(table)
        widths = [
            max(len(text) for text in (*heading.split(), *cells))
            for heading, *cells in zip(headings, *rows, strict=True)
        ]
        folded = [
            textwrap.wrap(heading, width, break_on_hyphens=False)
            for heading, width in zip(headings, widths, strict=True)
        ]
        click.secho(summary.printable(table.title), bold=True)
        for row in [*zip_longest(*folded, fillvalue=""), ["-" * width for width in widths], *rows]:
            cells = zip(row, widths, table.formats, strict=True)
            click.echo(
                "  ".join(text.rjust(w) if spec else text.ljust(w) for text, w, spec in cells)
            )
        click.echo()


def show_json(record: dict[str, Any]) -> None:
    click.echo(json.dumps(record))


def show_reading(shop: Instance) -> None:
    """Every machine by name. Of a table, also each column, and each row that is no job."""
    fields = ", ".join(_field_words(shop, name) for name in shop._fields)
    note(
        f"Read {shop.n_jobs} jobs ({summary.listing(shop.job_names, 3)}) "
        f"on {shop.n_machines} machines ({summary.listing(shop.machine_names, None)})"
        + (f", with {fields}." if fields else ".")
    )
    by_role: dict[str, list[str]] = {}
    for heading, role in shop._reading.roles if isinstance(shop._reading, TableReading) else ():
        by_role.setdefault(role, []).append(heading)
    for role, headings in by_role.items():
        note(f"  {role + ':':<{max(map(len, by_role)) + 1}} {', '.join(headings)}")


def _field_words(shop: Instance, name: str) -> str:
    if name == "units" and shop.units:
        return f"units in parallel ({', '.join(map(str, shop.units))})"
    if name == "calendar" and shop.calendar and shop.calendar.start:
        return f"a calendar in {shop.calendar.time_unit} from {shop.calendar.start:%Y-%m-%d %H:%M}"
    return f"{shop.flow} flow" if name == "flow" else _FIELD_WORDS.get(name, name)


def note(text: str) -> None:
    """A note that can't be shown must not cost the result."""
    try:
        click.echo(summary.printable(text), err=True)
    except OSError:
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Send all that is left nowhere, or else Python would try it again at exit, and complain."""
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
