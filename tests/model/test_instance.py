"""What an Instance and a RiskModel accept, and how they refuse the rest."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import brils
from brils import InputError, Instance, RiskModel

TIMES = [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    "times",
    [
        TIMES,
        (range(1, 4), np.arange(4, 7)),
        np.asfortranarray(TIMES, dtype=np.uint8),
        np.array(TIMES, dtype=">f4"),
        np.repeat(TIMES, 2, axis=1)[:, ::2],
        np.ma.masked_array(TIMES),
        (np.array(TIMES) * 60).astype("timedelta64[s]"),
        [[Decimal(1), Fraction(2), 3], [4, 5, np.float16(6)]],
        pd.DataFrame(TIMES),
        pd.DataFrame(TIMES, dtype="Int64"),
    ],
)
def test_any_table_of_numbers_will_do(times):
    instance = Instance(times)
    assert instance.times.tolist() == TIMES
    assert (instance.job_names, instance.machine_names) == (("J1", "J2"), ("M1", "M2", "M3"))


def test_a_dataframe_keeps_its_labels():
    instance = Instance(pd.DataFrame(TIMES, index=[101, 102], columns=["Saw", "Mill", "Pack"]))
    assert (instance.job_names, instance.machine_names) == (("101", "102"), ("Saw", "Mill", "Pack"))


def test_an_instance_is_immutable():
    source = np.array(TIMES, dtype=float)
    instance = Instance(source, name="line 1")
    source[0, 0] = 9
    assert pickle.loads(pickle.dumps(instance)) == Instance(TIMES, name="line 1")
    with pytest.raises(AttributeError):
        instance.times = source
    with pytest.raises(ValueError, match="WRITEABLE"):
        instance.times.flags.writeable = True


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([[1, 2], [3, -4]], "job J2 on machine M2 must not be negative, but is -4"),
        ([[1, np.nan]], "job J1 on machine M2 must be a number, not nan"),
        (np.array([[1], [np.inf]]), "job J2 on machine M1 must be finite"),
        ([[10**400]], "must be finite"),
        ([[1e-300]], "too near zero"),
        ([[1, "2"]], "machine M2 must be a number, not '2'"),
        ([[1, None]], "machine M2 must be a number, not None"),
        ([[1, [2]]], "machine M2 must be a number"),
        (np.array([[1j]]), "must be a number"),
        (np.array([[True]]), "must be a number"),
        (np.ma.masked_array([[1, 2]], mask=[[0, 1]]), "machine M2 must be a number"),
        (pd.DataFrame({"Job": ["a"], "Saw": [1]}), "machine Job must be a number, not 'a'"),
        (pd.DataFrame({"Saw": [1, None]}, dtype="Int64"), "job J2 on machine Saw must be a number"),
        ([[1, 2], [3]], r"ragged: times\[1\] has 1 values, not 2"),
        ([1, 2], r"times\[0\].* must be a list"),
        (np.ones(3), r"shape is \(3,\)"),
        ("12", "must be a list"),
        ([], "no jobs"),
        ([[]], "no machines"),
        (np.broadcast_to(1, (20_001, 1)), "20,001 jobs, and the limit is 20,000"),
        (np.broadcast_to(1, (1, 1_001)), "1,001 machines"),
        (np.broadcast_to(1, (20_000, 101)), "2,020,000 operations"),
    ],
)
def test_bad_times_are_refused_with_place_and_cause(times, message):
    with pytest.raises(InputError, match=message):
        Instance(times)


@pytest.mark.parametrize(
    ("names", "message"),
    [(["a"], "1 names for 2 jobs"), (["a", "a"], "2 jobs are named 'a'"), ("ab", "must be a list")],
)
def test_bad_names_are_refused(names, message):
    with pytest.raises(InputError, match=message):
        Instance(TIMES, job_names=names)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"tau": 0}, "tau must be above zero"),
        ({"tau": "5"}, "tau must be a number"),
        ({"tau": [1, -1, 1]}, "value 2 of tau must be above zero"),
        ({"tau": [1, 2]}, "tau has 2 values for 3 machines"),
        ({"thresholds": (1, 1, 2)}, "thresholds must rise, but 1 follows 1"),
        ({"thresholds": (1, 2)}, "2 thresholds and 3 rates"),
        ({"thresholds": 1}, "thresholds must be a list"),
        ({"rates": (0.3, 0.2, 0.5)}, "rates must not fall, but 0.2 follows 0.3"),
        ({"rates": (-0.1, 0.2, 0.5)}, "value 1 of rates must not be negative"),
        ({"min_break": np.nan}, "min_break must be a number"),
        ({"weights": (1, np.inf, 1)}, "value 2 of weights must be finite"),
        ({"weights": ()}, "weights has 0 values for 3 machines"),
    ],
)
def test_nonsense_models_are_refused(fields, message):
    with pytest.raises(InputError, match=message):
        brils.evaluate(Instance(TIMES), [0, 1], risk_model=RiskModel(**fields))


def test_taillards_instances_come_from_their_seeds():
    first, last = brils.taillard("ta001"), brils.taillard(120)
    assert (first.times[0].tolist(), first.times.sum()) == ([54, 79, 16, 66, 58], 5153)
    assert (last.name, last.times.shape, last.best_known_makespan) == ("ta120", (500, 20), 26457)


@pytest.mark.parametrize("name", [0, 121, "ta000", "tb001", 1.0, True, None])
def test_there_are_120_of_them(name):
    with pytest.raises(InputError, match="ta001 to ta120"):
        brils.taillard(name)
