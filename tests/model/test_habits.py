"""What a Python programmer expects: names, dicts, DataFrames and notebooks."""

import pickle
from typing import get_args

import numpy as np
import pandas as pd
import pytest

import brils
from brils import Changeovers, InputError, Instance, RiskModel, evaluate, extras
from brils.model import fields, objective
from brils.search import solving

TIMES = [[4, 2, 9], [1, 6, 0], [3, 0, 4]]
NAMES = {"job_names": ["a", "b", "<i>"], "machine_names": ["Saw", "Oven", "Pack"]}
SHOP = Instance(TIMES, **NAMES)
PLANT = Instance(
    TIMES,
    **NAMES,
    skips=True,
    due=[10, None, 30],
    changeovers=Changeovers([[0, 2], [3, 0]], families=[0, 1, 0]),
    calendar=brils.Calendar(start="2027-03-01 06:00"),
)


def test_jobs_go_by_name_wherever_a_sequence_is_taken():
    names, numbers, evaluator = ["<i>", 0, np.str_("b")], [2, 0, 1], brils.Evaluator(SHOP)
    assert evaluate(SHOP, names) == evaluate(SHOP, numbers)
    assert evaluator.cost(names) == evaluator.costs([names])[0] == evaluator.cost(numbers)
    assert evaluator.improve(names) == evaluator.improve(numbers)
    assert evaluator.insertion_costs(["<i>", "a"], "b")[-1] == evaluator.cost(numbers)
    result = brils.solve(SHOP, initial=pd.Series(["<i>", "a", "b"]), seed=1)
    assert result.history[0].cost == evaluator.cost(numbers)
    assert result.job_order == [SHOP.job_names[job] for job in result.sequence]


@pytest.mark.parametrize(
    ("sequence", "message"),
    [(["a", "b", "c"], "position 2, is 'c', but no job has"), (["a", 0, 1], "has job 0 twice")],
)
def test_a_wrong_name_is_refused(sequence, message):
    with pytest.raises(InputError, match=message):
        evaluate(SHOP, sequence)


def test_a_risk_model_takes_dicts_by_machine():
    model = RiskModel(tau={"Oven": 3}, weights={"Pack": 2}, max_run={"Saw": 6}, min_break=1)
    listed = RiskModel(
        tau=[9, 3, 9], weights=[1 / 3, 1 / 3, 2], max_run=[6, None, None], min_break=1
    )
    assert evaluate(SHOP, range(3), risk_model=model) == evaluate(SHOP, range(3), risk_model=listed)
    assert {model} == {pickle.loads(pickle.dumps(model))}
    with pytest.raises(InputError, match="tau names 'Kiln', which is no machine"):
        evaluate(SHOP, range(3), risk_model=RiskModel(tau={"Kiln": 3}))
    with pytest.raises(InputError, match="weights of Saw must not be negative"):
        RiskModel(weights={"Saw": -1})


@pytest.mark.parametrize("make", [list, np.array, lambda rows: pd.DataFrame(rows).to_dict("index")])
def test_changeovers_take_dicts_by_machine(make):
    saw, pack, none = [[0, 2], [3, 0]], [[0, 7], [5, 0]], [[0, 0], [0, 0]]
    tables = {"Pack": make(pack), "Saw": make(saw)}
    named = Changeovers(tables, families=[0, 1, 0], current={"Pack": 1})
    found = SHOP._replace(changeovers=named).changeovers
    assert (found.times.tolist(), found.current) == ([saw, none, pack], (None, None, 1))
    with pytest.raises(InputError, match="changeovers names 'Pack', which is no machine"):
        Instance(TIMES, changeovers=named)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_schedule_gives_tables_that_a_dataframe_takes(library):
    frame, schedule = pytest.importorskip(library).DataFrame, evaluate(PLANT, [1, 0, 2])
    operations, jobs = frame(schedule.operations()), frame(schedule.jobs())
    assert list(operations["job"]) == ["b", "b", "a", "a", "a", "<i>", "<i>"]
    assert list(operations["machine"]) == ["Saw", "Oven", "Saw", "Oven", "Pack", "Saw", "Pack"]
    assert list(operations["start"]) == [0, 1, 4, 10, 12, 8, 21]
    assert list(operations["changeover"]) == [0, 0, 3, 3, 0, 0, 0]
    assert str(operations["end_date"][6]) == "2027-03-01 06:25:00"
    assert list(jobs["completion"]) == [7, 21, 25]
    assert (list(jobs["late_by"]), list(jobs["family"])) == ([0, 11, 0], ["1", "0", "0"])
    assert list(evaluate(SHOP, range(3)).jobs()) == ["job", "position", "start", "completion"]


def test_a_notebook_shows_text_as_text_and_the_chart_if_it_can(monkeypatch):
    result = brils.solve(PLANT, iterations=1, seed=1)
    with monkeypatch.context() as patch:
        patch.setattr(extras, "find_spec", lambda _: None)
        for thing, word in (PLANT, "Oven"), (result, "Search"), (result.schedule, "Makespan"):
            page = thing._repr_html_()
            assert (word in page, "&lt;i&gt;" in page, "<i" in page) == (True, True, False)
    pytest.importorskip("matplotlib")
    assert 'src="data:image/png;base64,iVBOR' in result._repr_html_()


def test_the_literal_types_list_every_choice():
    assert set(get_args(objective.ObjectiveName)) == set(objective.OBJECTIVES)
    assert set(get_args(solving.AlgorithmName)) == set(solving.ALGORITHMS)
    assert set(get_args(fields.Flow)) == set(fields.FLOWS)
