"""What programs may rely on. `python tests/test_api.py` prints it, as data/api.txt has it."""

import inspect
import re
from pathlib import Path

import pytest

import brils
from brils.cli import main
from brils.model.result import Improvement
from brils.model.schedule import Break, Period
from brils.report.tables import Table

# Users get these from a function. How they are made is private, but what they hold is not.
MADE_BY_US = {"Experiment", "Progress", "Result", "Run", "Schedule", "Simulation"}
UNNAMED = [Break, Improvement, Period, Table]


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


def test_the_public_surface_is_the_pinned_one():
    pytest.importorskip("matplotlib")
    assert surface() == (Path(__file__).with_name("data") / "api.txt").read_text().splitlines()


if __name__ == "__main__":
    print(*surface(), sep="\n")
