"""Importing the package, and the examples in its documentation."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from places import ROOT

import brils
from brils._core import cpu, dispatch
from brils.cli import main

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def python(*arguments, cwd=None, **environment):
    command, env = [sys.executable, *arguments], os.environ | environment
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)


def test_import_loads_no_library_but_numpy():
    script = "import sys, numpy; old = {*sys.modules}; from brils import *; "
    script += "print(*{*sys.modules} - old)"
    loaded = {name.partition(".")[0] for name in python("-c", script).stdout.split()}
    libraries = {name for name in loaded - sys.stdlib_module_names if "cython" not in name}
    assert libraries - {"numpy", "__mp_main__", "_missing_stdlib_info"} == {"brils"}


def test_type_checkers_see_the_names_that_load():
    seen = re.findall(r"import (\w+) as \1\b", Path(brils.__file__).read_text())
    assert sorted(set(seen) - {"plot"}) == brils.__all__ == dir(brils)


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_the_example_scripts_run(script):
    for library in re.findall(r"^from (pymoo|alns)", script.read_text(), re.M):
        pytest.importorskip(library)
    done = python(script, "--quick")
    assert done.returncode == 0, done.stderr
    assert "cost" in done.stdout


def test_an_unbuilt_checkout_says_what_to_run(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(brils.__file__).parent, tmp_path / "brils", ignore=unbuilt)
    assert "pip install -e ." in python("-c", "import brils", cwd=tmp_path).stderr


@pytest.mark.parametrize("wanted", ["", *dispatch.AVAILABLE])
def test_the_instruction_set_is_the_fastest_unless_forced(wanted):
    facts = json.loads(python("-m", "brils", "info", "--json", BRILS_SIMD=wanted).stdout)
    assert facts["simd"] == (wanted or dispatch.AVAILABLE[0])


def test_an_unknown_instruction_set_is_refused():
    done = python("-c", "from brils import solve", BRILS_SIMD="mmx")
    assert "ImportError: BRILS_SIMD is 'mmx'" in done.stderr
    done = python("-m", "brils", "info", BRILS_SIMD="mmx")
    assert done.returncode == 2
    assert re.fullmatch("Error: BRILS_SIMD is 'mmx', but this machine runs .*\n", done.stderr)


def test_an_instruction_set_needs_all_that_a_compiler_may_use():
    narrow = {"avx", "avx2", "fma", "bmi1", "bmi2", "f16c", "lzcnt", "movbe", "popcnt"}
    wide = {f"avx512{part}" for part in ("f", "bw", "cd", "dq", "vl")}
    for saved, best in (0xE7, "avx512"), (0x07, "avx2"), (0x03, "baseline"):
        assert cpu.allowed_by(narrow | wide, saved)[0] == best
    for missing in narrow | wide:
        best = cpu.allowed_by((narrow | wide) - {missing}, 0xE7)[0]
        assert best == ("avx2" if missing in wide else "baseline")


def test_a_search_imports_next_to_nothing_within_its_time_limit():
    script = """if True:
        import sys, numpy
        from brils import Instance, LogNormal, RiskModel, pareto, solve
        times = numpy.arange(60).reshape(12, 5) % 7
        shop, old = Instance(times), {*sys.modules}
        for settings in (
            {}, {"workers": 2}, {"objective": "makespan"}, {"algorithm": "neh"},
            {"plan_breaks": True, "risk_model": RiskModel(min_break=1)},
        ):
            solve(shop, iterations=20, **settings)
        pareto(shop, time_limit=0.05)
        print({*sys.modules} - old)
        for settings in (
            {"algorithm": "ig", "workers": 2}, {"objective": lambda jobs: jobs[0]},
            {"uncertainty": LogNormal(0.1)}, {"uncertainty": [times / 3] * 8},
        ):
            solve(shop, iterations=20, **settings)
        print({name.partition(".")[0] for name in {*sys.modules} - old} - {"graphlib"})"""
    assert python("-c", script).stdout == "set()\n{'brils'}\n"


def test_a_plain_search_does_without_the_modules_of_other_features():
    script = "import sys; from brils import solve; print(*sys.modules)"
    loaded = {name.rpartition(".")[2] for name in python("-c", script).stdout.split()}
    assert "solving" in loaded
    assert not loaded & {"changeovers", "summary", "uncertainty", "ils", "custom"}


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^\.\. auto\w+:: brils\.(\w+)$", (ROOT / "docs/api.md").read_text(), re.M)
    assert {*listed, "__version__"} == {*brils.__all__, "plot"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_docs_run(page, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)
    failures = []
    doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, out=failures.append)
    if failures and "MissingExtra" in failures[0]:
        pytest.skip(failures[0].splitlines()[-1])
    assert not failures, "".join(failures)
    for command, shown in re.findall(
        r"(?:^\$ |\.venv/bin/)brils (.*)\n((?:[^$`].*\n)*)", text, re.M
    ):
        done = CliRunner().invoke(main, shlex.split(command, comments=True))
        if "pip install" in done.stderr:
            pytest.skip(done.stderr)
        assert done.exit_code == 0, (command, done.stderr)
        if shown:
            assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS)
