"""Fuzzes what reads users' files, with atheris: python tests/fuzz.py TARGET [-max_total_time=S].

Any input may be refused with an InputError. Every other exception, and every other warning than an
InputWarning, is a fault: make the file that it leaves behind a case in test_fuzzed.py.
"""

import io
import random
import re
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import click
import numpy as np

STORED = Path(__file__).with_name("data")
TEXTS = [
    "Job;Saw (min);Mill (min);Due;Total\nShaft;1,5;1:30;9;91,5\nGear;2;1.200,5;7;3\nSum;3;4;;\n",
    "Week,12\n\nMachine,J1,J2,J3\nM1,4,2,5\nM2,3,,1 h\n\nNo,1001,1002\n",
    "Job,Step,Machine,Time\na,1,M1,4\n,2,M2,3\nb,1,M1,2\nb,2,M2,-\nTotal,,,9\n",
    "| Job | A | B |\n|---|---|---|\n| 1 | 2 | 3 |\n| 2 | 5 | 1 |\n| 3 | 4 | 4 |\n",
    "number of jobs, number of machines :\n3 2 873 14 12\nprocessing times :\n5 8 1\n7 3 1\n",
    "instance a\n3 2\n0 5 1 7\n0 8 1 3\n0 1 1 1\n+++\ninstance b\n2 2\n0 1 1 2\n0 3 1 4\n",
    "jobs: 2\nmachines: 3 # three\nJob 1: 1 2 3\nJob 2: 4 5 6\nmachines\n1 2 3\n1 2 3\n",
    '{"name": "x", "jobs": ["a", "b"], "machines": ["c", "d"], "times": [[1, 2.5], [3, 4]]}',
    '[{"job": "a", "times": [1, 2]}, {"job": "b", "times": {"M1": 3, "M2": null}}]',
    "Job,Family,Due (h),Release,Priority,Saw (min),Mill (min)\na,x,2,0,1,4,\nb,y,,5,2,3,1\n",
    "Job,Qty,Saw,,Mill (/h),Due\n,,Setup,Run (s/pc),,\nUnits,,2,,1,\na,10,5,1h 3m,x,3/14/27\n",
    "Order;Op;Work center;Qty;Setup;Run;Unit\nA;;;5;;;\n;10;Saw;;1;2;H\n;20;Mill;;3;4;MIN\n",
    "Job,A,B\nShifts,Mon-Fri 06:00-14:00,\na,1,2\nb,3,4\nab Total,4,6\n",
    "3\n2\n2 1\n11 12\n13 14\n15 16\n",
    '{"times": [[1, 2]], "units": [2, 1], "quantity": [3], "calendar": {"closed": [[1, 2]]}}',
    "2\n2\n1 2\n3 4\n0 5\n6 0\n0 7\n8 0\n",
    "2 2\n0 1 1 2\n0 3 1 4\nSSD\nM0\n0 5\n6 0\nM1\n0 7\n8 0\nReldue\n-1 9 -1 -1\n-1 8 -1 -1\n",
    "2\n2\n99\n0\n40\n1 2\n1\n50\n3 4\n",
    "Jobs = 2;\nTimes = [|1, 2, 3|4, 5, 6|];\nDueDates = [-1, 9];\n",
    '{"times": [[1], [2]], "due": [3, null], "families": [0, 1], "changeovers": [[0, 1], [2, 0]]}',
]
FAMILIES = "Job,Family,Saw,Mill\na,x,4,2\nb,y,3,1\n"
CHANGEOVERS = [
    "From / To,x,y\nx,-,5\ny,0:10,0\n",
    "Machine,From,To,Time\nSaw,x,y,5\nSaw,y,x,6\n",
    "From,To,Saw,Mill\nx,y,5,1\ny,x,6,2\n",
]
CALENDARS = [  # start, shifts, holidays, downtime, due date, release date and --now
    "2027-03-01 06:00\nMon-Fri 06:00-14:00, 14:30-22:00; Sat 6-12\n2027-03-02\nOven until noon\n"
    "2027-03-03\n2027-03-01 07:30\nMon 10:00",
    "2027-03-27T22:00+01:00\nSun-Thu 22:00-02:00, 02:30-06:00\n2027-12-24 to 2027-12-31\n"
    "Saw 2027-03-29 08:00 to 12:00\n2027-03-30T10:00Z\n2027-03-28\n240",
    "2027-03-01\ndaily 0-24\n2027-03-26,2027-03-29\n120 to 180\n9999-12-30\n0001-01-02\n10:00",
]
OPTIONS = [
    {},
    {"jobs_in": "rows"},
    {"jobs_in": "columns"},
    {"columns": "2,1"},
    {"columns": "1,2,3"},
    {"use": "all"},
    {"use": "due", "columns": "2,1"},
    {"use": "all", "start": "2027-03-01 06:00"},
    {"roles": {"column 2": "quantity", "line 3": "note"}},
]
TOKEN = re.compile(rb'"[^"\n]*"|\[[^][]*\]|[0-9][0-9.e+-]*|\w+|.', re.DOTALL)
ODD_TOKENS = rb"""
    null true [] {} [[]] "" "x" "\ud800" "1" 0 -1 0.5 1e-320 1e-99 1e99 1e308 NaN Infinity
    99999999999999999999 1:30 1.200 Job Machine Total M1 "A1" "XFD9" "A1048576" "e" "b" "d"
    24:00 00:00 9999 0001 Sun All Any days no
""".split()
SHEET = "xl/worksheets/sheet1.xml"


def readers(data, path):
    """The first byte chooses the options."""
    path.write_bytes(data[1:])
    for shop in brils.read_all(path, **OPTIONS[sum(data[:1]) % len(OPTIONS)]):
        assert brils.evaluate(shop, range(shop.n_jobs)).makespan >= shop.times.max() * 0.999


def changeovers(data, path):
    """A second file, beside orders that are sound."""
    path.write_bytes(data)
    path.with_suffix(".csv").write_text(FAMILIES)
    shop = brils.read(path.with_suffix(".csv"), changeovers=path)
    assert brils.evaluate(shop, [0, 1]).makespan >= 7


def sheets(data, path):
    """The XML of a sheet, in a workbook that is otherwise sound."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in (WORKBOOK | {SHEET: data}).items():
            archive.writestr(name, content)
    readers(b"\0" + packed.getvalue(), path)


def calendars(data, path):
    """Hours and dates as people type them, a line for each."""
    lines = data.decode(errors="replace").split("\n") + [""] * 6
    start, shifts, holidays, downtime, due, release, now = lines[:7]
    calendar = brils.Calendar(
        start=start, shifts=shifts, holidays=moments.days_of(holidays), pauses=[True, False]
    )
    dates = {"due": [due, None], "release": [0, release]}
    shop = brils.Instance(
        [[200, 30], [400, 90]], machine_names=["Saw", "Oven"], calendar=calendar, **dates
    )
    plan = brils.evaluate(shop, [0, 1])
    assert plan.makespan >= 690
    facts.summary_rows(plan)
    brils.export(plan, path.with_suffix(".csv"))
    with suppress(click.UsageError):
        moments.downtime_of(downtime, shop, moments.now_of(now, shop, (0, plan.makespan)))


def template(data, path):
    """Its cells as text: a row is a line, and a sheet begins with "#" and its name."""

    def cell(text):
        with suppress(ValueError):
            return float(text) if np.isfinite(float(text)) else text
        return text or None

    book = {}
    for part in data.decode(errors="replace").split("\n#"):
        name, *rows = part.split("\n")
        if name in TEMPLATE:
            book[name] = [list(map(cell, row.split("\t"))) for row in rows]
    shop, _ = workbooks.read(TEMPLATE | book)
    facts.summary_rows(brils.evaluate(shop, range(shop.n_jobs)))


def template_as_text():
    for name, rows in TEMPLATE.items():
        lines = ("\t".join("" if cell is None else str(cell) for cell in row) for row in rows)
        yield "\n".join([name, *lines]).encode()


def results(data, path):
    """What loads must also be fit to show, and to save again."""
    path.write_bytes(data)
    outcome = load_outcome(path)
    if not isinstance(outcome, list):
        facts.summary_rows(outcome)
    brils.export(outcome, path.with_suffix(".csv"))
    brils.export(outcome, path.with_suffix(".json"))
    try:
        load_outcome(path.with_suffix(".json"))
    except brils.InputError as error:
        raise AssertionError("what was saved does not load") from error


def logs(data, path):
    path.write_bytes(data)
    with np.errstate(over="ignore", invalid="ignore"):  # the mean of costs near 1e308
        brils.experiment.load(path).save(path.with_suffix(".md"))


def workbook_parts():
    rows = [["Job", "Saw", "Mill"], ["Shaft", 1.5, 2], ["Gear", "1:30", None], ["Total", 3, 4]]
    with zipfile.ZipFile(io.BytesIO(tables.as_xlsx({"Shop": rows}))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def seeds(target):
    return {
        readers: [bytes([kind]) + text.encode() for text in TEXTS for kind in range(len(OPTIONS))],
        changeovers: [text.encode() for text in CHANGEOVERS],
        sheets: [WORKBOOK[SHEET]],
        results: [path.read_bytes() for path in STORED.glob("v*/*.json")],
        logs: [path.read_bytes() for path in STORED.glob("v*/*.jsonl")],
        calendars: [text.encode() for text in CALENDARS],
        template: list(template_as_text()),
    }[target]


def mutate(data, most, seed):
    """Half the time by whole tokens, so that JSON and XML mostly stay well formed."""
    rng, tokens = random.Random(seed), TOKEN.findall(data)
    if rng.random() < 0.5 or not tokens:
        return atheris.Mutate(data, most)
    values = [at for at, token in enumerate(tokens) if len(token) > 1 or token.isalnum()]
    at = rng.choice(values or range(len(tokens)))
    tokens[at] = rng.choice(rng.choice([ODD_TOKENS, ODD_TOKENS, tokens]))
    return b"".join(tokens)[:most]


def fuzz(target, flags, folder):
    def attempt(data):
        with suppress(brils.InputError):
            target(data, folder / "input")

    (corpus := folder / "corpus").mkdir()
    for number, seed in enumerate(seeds(target)):
        (corpus / str(number)).write_bytes(seed)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", brils.InputWarning)
    defaults = "-max_total_time=180", "-timeout=10", "-max_len=8000"
    atheris.Setup([sys.argv[0], *defaults, *flags, str(corpus)], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["brils"]):
        from plant import workbooks

        import brils.experiment
        from brils.cli import moments
        from brils.model.loading import load_outcome
        from brils.report import exporting, facts, tables  # noqa: F401

    WORKBOOK, TEMPLATE = workbook_parts(), workbooks.sheets()
    with tempfile.TemporaryDirectory() as scratch:
        every = readers, changeovers, sheets, calendars, template, results, logs
        targets = {target.__name__: target for target in every}
        fuzz(targets[sys.argv[1]], sys.argv[2:], Path(scratch))
