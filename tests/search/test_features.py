"""The manual's table of what works with what is true."""

import pytest
from places import ROOT

import brils
from brils import InputError, RiskModel

TIMES = [[4, 2, 9], [1, 6, 0], [3, 0, 4], [2, 1, 1], [6, 3, 2]]
FIELDS = {
    "Release dates": {"release": [0, 6, 0, 0, 20]},
    "Due dates": {"due": [10, 15, None, 20, 3]},
    "Skips": {"skips": True},
    "Changeovers": {"changeovers": brils.Changeovers([[0, 2], [3, 0]], families=[0, 1, 0, 1, 1])},
    "Blocking": {"flow": "blocking"},
    "No-wait": {"flow": "no-wait"},
    "Calendar": {"calendar": brils.Calendar([(10, 14)])},
    "Parallel units": {"units": [2, 1, 2]},
    "before": {"before": [(3, 0)]},
}
OPTIONS = {
    "first": {"first": [2]},
    "Flow time": {"objective": "flow_time"},
    "plan_breaks": {"plan_breaks": True, "risk_model": RiskModel(min_break=1)},
    "max_run": {"plan_breaks": True, "risk_model": RiskModel(min_break=1, max_run=10)},
    "replan": {"now": 3},
}
WAYS = {
    "auto": {},
    "neh": {"algorithm": "neh"},
    "The paper's": {"algorithm": "ig"},
    "milp": {"algorithm": "milp"},
    "uncertainty": {"uncertainty": brils.LogNormal(0.1)},
    "Your cost": {"objective": lambda sequence: sequence[0]},
}


def claims():
    lines = (ROOT / "docs" / "features.md").read_text().splitlines()
    cells = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    (_, *ways), _, *rows = filter(None, cells)
    for feature, *answers in rows:
        yield from ((feature, *pair) for pair in zip(ways, answers, strict=True) if pair[1])


def attempt(feature, way):
    shop = brils.Instance(TIMES, **FIELDS.get(feature, {}))
    options = {} if feature in FIELDS else OPTIONS[feature]
    if way == "pareto":
        return brils.pareto(shop, risk_model=options.get("risk_model"), time_limit=0.02)
    if feature == "replan":
        return brils.replan(
            brils.evaluate(shop, range(5)), shop, iterations=2, **options, **WAYS[way]
        )
    return brils.solve(shop, iterations=2, **options, **WAYS[way])


@pytest.mark.parametrize(("feature", "way", "answer"), list(claims()))
def test_a_feature_is_taken_or_refused_as_the_manual_says(feature, way, answer):
    if answer == "yes":
        assert attempt(feature, way)
    else:
        with pytest.raises(InputError):
            attempt(feature, way)
