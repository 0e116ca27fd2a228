"""What programs may rely on. data/api.txt pins it, and only ever grows at its end.

`python tests/test_api.py` prints the lines to append.
"""

import ast
import hashlib
import inspect
import re
from pathlib import Path

import click
import pytest

import brils
from brils.cli import main
from brils.model.objective import OBJECTIVES
from brils.model.result import Improvement
from brils.model.schedule import Break, Period
from brils.report.tables import Table

# Users get these from a function. How they are made is private, but what they hold is not.
MADE_BY_US = {"Experiment", "Progress", "Result", "Run", "Schedule", "Simulation"}
UNNAMED = [Break, Improvement, Period, Table]

PINNED = (Path(__file__).with_name("data") / "api.txt").read_text().splitlines()
# The first so many lines are released. Their digest keeps them from being edited.
RELEASED = 401
RELEASED_DIGEST = "e5c79add87d6d99d5c16dcbadd659906dbee80f07f4d982a92012fdc137bed69"


def signature(function):
    def bare(parameter):
        return parameter.replace(annotation=parameter.empty)

    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([bare(one) for one in parameters if one.name != "self"]))


def class_lines(name, kind):
    if issubclass(kind, BaseException):
        yield f"{name}: {kind.__base__.__name__}"
        yield from (f"{name}.{member}" for member in inspect.get_annotations(kind))
        return
    if issubclass(kind, tuple):
        yield f"{name}: tuple of {', '.join(kind._fields)}"
        return
    is_hidden = kind.__name__ in MADE_BY_US or kind in UNNAMED
    yield name if is_hidden or getattr(kind, "_is_protocol", False) else name + signature(kind)
    for member in sorted({*dir(kind), *inspect.get_annotations(kind)}):
        if not member.startswith("_") or member == "__call__":
            value = getattr(kind, member, None)
            yield f"{name}.{member}{signature(value) if inspect.isfunction(value) else ''}"


def python_lines():
    for module in brils, brils.experiment, brils.parts, brils.plot:
        for name in module.__all__:
            path, thing = f"{module.__name__}.{name}", getattr(module, name)
            if inspect.isclass(thing):
                yield from class_lines(path, thing)
            else:
                yield path + (signature(thing) if callable(thing) else "")
    for kind in UNNAMED:
        yield from class_lines(kind.__name__, kind)


def command_lines():
    for name, command in sorted(main.commands.items()):
        for parameter in sorted(command.params, key=lambda parameter: parameter.opts):
            choices = "|".join(getattr(parameter.type, "choices", ()))
            value = "" if getattr(parameter, "is_flag", True) else choices or "VALUE"
            yield f"$ brils {name} {','.join(parameter.opts)} {value}".rstrip()


def cython_lines():
    code = re.sub("#.*", "", Path(brils.__file__).with_name("capi.pxd").read_text())
    for declaration in re.split(r"(?=\b(?:cdef|ctypedef) )", code)[1:]:
        yield " ".join(declaration.split()).replace("( ", "(").replace(" )", ")")


def surface():
    return [*python_lines(), *command_lines(), *cython_lines()]


def parameters_of(line):
    """The positional ones, and the others. Each has a kind, a name, and a default or None."""
    given = ast.parse(f"def f{line[line.index('(') :]}: ...").body[0].args
    names = [("only", one.arg) for one in given.posonlyargs]
    names += [("either", one.arg) for one in given.args]
    defaults = [None] * (len(names) - len(given.defaults)) + [*map(ast.unparse, given.defaults)]
    positional = [(*name, default) for name, default in zip(names, defaults, strict=True)]
    others = [
        ("keyword", one.arg, default and ast.unparse(default))
        for one, default in zip(given.kwonlyargs, given.kw_defaults, strict=True)
    ]
    stars = {"*": given.vararg, "**": given.kwarg}
    return positional, others + [(kind, one.arg, "()") for kind, one in stars.items() if one]


def extends(new, old):
    """Whether a signature has the old parameters in their order, and else only optional ones."""
    (positional, others), (old_positional, old_others) = parameters_of(new), parameters_of(old)
    added = positional[len(old_positional) :] + [one for one in others if one not in old_others]
    return (
        positional[: len(old_positional)] == old_positional
        and [one for one in others if one in old_others] == old_others
        and all(default is not None for *_, default in added)
    )


def parses(name, flag, value):
    needed = ["--log", "runs.jsonl"] if name == "experiment" else ["ta001"]
    try:
        main.commands[name].make_context(name, [*needed, flag, value])
    except (click.UsageError, brils.InputError):
        return False
    return True


def is_honoured(line, today):
    if choice := re.fullmatch(r"\$ brils (\S+) (\S+) (\S+\|\S+)", line):
        name, flags, values = choice.groups()
        return all(
            # If a flag lets any word pass, parsing says nothing about its choices.
            parses(name, flag, value) and not parses(name, flag, "no-such-choice")
            for flag in flags.split(",")
            for value in values.split("|")
        )
    if line in today:
        return True
    call = re.match(r"[\w.]+\(", line)
    return bool(call) and any(new.startswith(call[0]) and extends(new, line) for new in today)


def broken(today):
    return [line for line in PINNED if not is_honoured(line, today)]


def unpinned(today):
    return [line for line in today if line not in PINNED]


@pytest.fixture
def today():
    pytest.importorskip("matplotlib")
    return surface()


def test_the_released_lines_stay_as_they_are():
    assert hashlib.sha256("\n".join(PINNED[:RELEASED]).encode()).hexdigest() == RELEASED_DIGEST


def test_every_pinned_line_is_honoured(today):
    assert broken(today) == []


def test_all_of_the_surface_is_pinned(today):
    assert unpinned(today) == []


@pytest.mark.parametrize(
    ("new", "holds"),
    [
        ("f(a, b=1, *, c, d='x')", True),
        ("f(a, b=1, e=2, *, c, g=None, d='x', **more)", True),
        ("f(a, *, c, d='x')", False),  # a parameter is gone
        ("f(a, b=1, *, c)", False),
        ("f(a, b, *, c, d='x')", False),  # a default is gone
        ("f(a, b=1, *, c, d)", False),
        ("f(a, b=2, *, c, d='x')", False),  # or has changed
        ("f(a, e=2, b=1, *, c, d='x')", False),  # the order has changed
        ("f(a, b=1, *, d='x', c)", False),
        ("f(a, *, b=1, c, d='x')", False),  # one way to pass it is gone
        ("f(a, /, b=1, *, c, d='x')", False),
        ("f(a, b=1, *, c, d='x', e)", False),  # a new one is required
        ("g(a, b=1, *, c, d='x')", False),
    ],
)
def test_a_signature_may_only_gain_optional_parameters(new, holds):
    assert is_honoured("f(a, b=1, *, c, d='x')", [new]) == holds


@pytest.mark.parametrize(
    "line", ["brils.Schedule.makespan", "$ brils solve --json", "$ brils solve --seed VALUE"]
)
def test_a_lost_name_or_flag_is_noticed(today, line):
    today.remove(line)
    assert broken(today) == [line]


def test_a_lost_choice_is_noticed(today, monkeypatch):
    monkeypatch.delitem(OBJECTIVES, "makespan")
    (flag,) = (one for one in main.commands["solve"].params if one.name == "jobs_in")
    monkeypatch.setattr(flag, "type", click.Choice(["rows"]))
    assert broken(today) == [
        "$ brils experiment --objective total|makespan",
        "$ brils solve --jobs-in rows|columns",
        "$ brils solve --objective total|makespan",
    ]


if __name__ == "__main__":
    for line in unpinned(surface()):
        print(line)
