"""How a notebook shows a result, a schedule or a shop."""

import warnings
from base64 import b64encode
from collections.abc import Iterable
from html import escape

from brils import extras
from brils.errors import InputError, InputWarning
from brils.model import search_summary, summary
from brils.model.instance import Instance
from brils.model.result import Result
from brils.report import facts, jobs

_MOST_JOBS, _MOST_MACHINES = 10, 15


def as_html(thing: facts.Outcome | Instance) -> str:
    if isinstance(thing, Instance):
        return _shop(thing)
    if isinstance(thing, Result):
        rows = search_summary.result_rows(thing)
    else:
        rows = summary.schedule_rows(thing, "total", most_jobs=20)
    return f"<div>{_table([], rows, 'left')}{_chart(thing)}</div>"


def _shop(shop: Instance) -> str:
    """Its first jobs, on its first machines."""
    given, more = jobs.given(shop), ["..."] * (shop.n_machines > _MOST_MACHINES)
    rows = [
        [name, *times[:_MOST_MACHINES].tolist(), *more, *(one[job] for one in given.values())]
        for job, name, times in zip(range(_MOST_JOBS), shop.job_names, shop.times, strict=False)
    ]
    headings = ["", *shop.machine_names[:_MOST_MACHINES], *more, *given]
    rows += [["..."] * len(headings)] * (shop.n_jobs > _MOST_JOBS)
    return f"<div><p>{_text(repr(shop)[1:-1])}</p>{_table(headings, rows, 'right')}</div>"


def _table(headings: list[str], rows: Iterable[Iterable[object]], side: str) -> str:
    def line(cells: Iterable[object], tag: str) -> str:
        label, *others = map(_text, cells)
        rest = "".join(f'<{tag} style="text-align: {side}">{text}</{tag}>' for text in others)
        return f'<tr><th style="text-align: left">{label}</th>{rest}</tr>'

    head = line(headings, "th") if headings else ""
    # Jupyter would take the text between two dollar signs for mathematics.
    kinds = "tex2jax_ignore mathjax_ignore"
    return f'<table class="{kinds}">{head}{"".join(line(row, "td") for row in rows)}</table>'


def _text(value: object) -> str:
    text = summary.number(value) if isinstance(value, float) else "" if value is None else value
    return escape(summary.printable(str(text)))


def _chart(outcome: facts.Outcome) -> str:
    """Nothing without the extra, or where its dates can't be shown."""
    try:
        extras.require("plot", "a chart")
        from brils.report import gantt

        with warnings.catch_warnings(action="ignore", category=InputWarning):
            data = gantt.picture(outcome, ".png")
    except InputError:
        return ""
    source = f"data:image/png;base64,{b64encode(data).decode()}"
    return f'<img alt="Gantt chart" style="max-width: 100%" src="{source}">'
