"""Values that are almost surely in the wrong unit get one warning, and sound ones get none."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner

import brils
from brils import InputWarning, Instance, LogNormal, RiskModel
from brils.cli import main
from brils.model import units

SHOP = brils.taillard("ta001")
SLIPS = [
    ({"tau": 7200}, "1 x tau = 7200, is out of reach of every work period of ta001"),
    ({"tau": (7200, 7200, 7200, 7200, 9000)}, "tau = 7200 to 9000, is out of reach"),
    ({"thresholds": (120, 240, 360)}, "120 x tau = 11880, is out of reach"),
    ({"tau": 2}, "1 x tau = 2, is below nearly every operation of ta001"),
    ({"rates": (20, 30, 50)}, "a rate of 50 means 5000%: for 50%, write 0.5"),
]


def told(call, *arguments, **settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **settings)
    assert all((one.category, one.filename) == (InputWarning, __file__) for one in caught)
    return [str(one.message) for one in caught]


@pytest.mark.parametrize("search", [brils.solve, brils.pareto])
@pytest.mark.parametrize(("fields", "message"), SLIPS)
def test_a_search_warns_once(search, fields, message):
    (warning,) = told(search, SHOP, risk_model=RiskModel(**fields), time_limit=0.05)
    assert message in warning


@pytest.mark.parametrize("command", ["evaluate", "solve --iterations 1", "pareto --time-limit .05"])
@pytest.mark.parametrize(("fields", "message"), SLIPS)
def test_a_command_warns_in_one_line(command, fields, message):
    ((name, values),) = fields.items()
    flag = f"--{name}={','.join(map(str, np.ravel(values)))}"
    done = CliRunner().invoke(main, [*command.split(), "ta001", flag, "--json"])
    assert (done.exit_code, done.stderr.count("Warning: ")) == (0, 1)
    assert message in done.stderr


def test_a_cv_in_percent_is_warned_of():
    message = "a cv of 10 means 1000%: for 10%, write 0.1"
    assert told(brils.solve, SHOP, uncertainty=LogNormal(10), time_limit=0.05) == [message]
    assert told(brils.solve, SHOP, uncertainty=LogNormal(1), time_limit=0.05) == []
    done = CliRunner().invoke(main, ["solve", "ta001", "--cv=10", "--time-limit=0.05"])
    assert done.stderr.count(message) == 1


@pytest.mark.parametrize(
    "fields",
    [
        {"tau": 120, "min_break": 10},
        {"tau": 1, "thresholds": (120, 240, 360)},
        {"tau": (99, 99, 99, 99, 1e9)},
        {"thresholds": (0, 1, 1000), "rates": (0, 0.5, 1)},
        {"thresholds": (), "rates": ()},
    ],
)
def test_a_sound_model_is_not_warned_of(fields):
    assert told(brils.solve, SHOP, risk_model=RiskModel(**fields), iterations=0) == []


@pytest.mark.parametrize(
    "times", [[[0]], [[5]], [[1, 2, 3]], np.full((9, 2), 0.1 + 0.2), [[1e-100], [1e100]]]
)
def test_the_default_model_is_never_warned_of(times):
    shop = Instance(times)
    for model in None, RiskModel(), brils.evaluate(shop, range(shop.n_jobs)).risk_model:
        assert told(brils.solve, shop, risk_model=model, iterations=0) == []


def test_what_serves_inner_loops_is_silent():
    model = RiskModel(tau=2, rates=(20, 30, 50))
    assert told(brils.evaluate, SHOP, range(20), risk_model=model) == []
    assert told(lambda: brils.Evaluator(SHOP, risk_model=model).cost([0])) == []


def test_many_shops_get_one_warning():
    shops = [Instance([[1], [2]]), SHOP, brils.taillard(2)]
    (warning,) = told(lambda: units.warn(shops, RiskModel(tau=2)))
    assert "of ta001" in warning


def test_an_inner_search_silences_no_other_thread():
    def solve():
        return told(brils.solve, SHOP, risk_model=RiskModel(tau=2), iterations=0)

    with ThreadPoolExecutor(1) as other:
        assert len(other.submit(solve).result()) == 1
        with units.quiet():
            assert (len(solve()), len(other.submit(solve).result())) == (0, 1)
