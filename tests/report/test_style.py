"""Files look the same whatever a user's matplotlib settings are. `brils.plot` follows those."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import brils

matplotlib = pytest.importorskip("matplotlib")

STYLE = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight", "axes.facecolor": "red"}
RESULT = brils.solve(brils.Instance([[4, 2], [3, 6], [5, 1]]), iterations=1, seed=1)


@pytest.mark.parametrize("kind", ["gantt", "front", "experiment"])
def test_a_picture_ignores_the_users_style_and_leaves_it(kind, tmp_path):
    def drawn(name):
        path = tmp_path / f"{name}.png"
        if kind == "experiment":
            outcome.save(path)
        else:
            brils.export(RESULT if kind == "gantt" else [RESULT.schedule], path)
        return path.read_bytes()

    if kind == "experiment":
        pytest.importorskip("scipy")
        settings = {"algorithms": ["neh", "ig"], "replicas": 1, "iterations": 0, "workers": 1}
        outcome = brils.experiment.run("ta001", log=tmp_path / "log", **settings)
    plain = drawn("plain")
    with matplotlib.rc_context(STYLE), ThreadPoolExecutor(2) as threads:
        assert set(threads.map(drawn, "ab")) == {plain}
        assert {key: matplotlib.rcParams[key] for key in STYLE} == STYLE


def test_the_report_needs_no_latex(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with matplotlib.rc_context(STYLE):
        brils.export(RESULT, tmp_path / "plan.html")
    assert "<h2>Convergence</h2>" in (tmp_path / "plan.html").read_text("utf-8")


def test_a_plot_follows_the_users_style():
    from matplotlib.figure import Figure

    with matplotlib.rc_context({"font.size": 30}):
        assert brils.plot.risk(RESULT, Figure().subplots()).xaxis.label.get_size() == 30
