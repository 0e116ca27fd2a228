"""IteratedLocalSearch with parts written in Python, and the Evaluator that they are given."""

import pickle

import oracle
import pytest
from shops import random_times

import brils
from brils import InputError, IteratedLocalSearch, solve

TIMES = random_times(12, 6)
SHOP = brils.Instance(TIMES)


def demon():
    credit = 0

    def accept(candidate, current, rng):
        nonlocal credit
        change = round(candidate - current, 6)
        if change == 0 or change > credit:
            return False
        credit = max(-change, 0)
        return True

    return accept


PYTHON_PARTS = {
    "construct": lambda: lambda evaluator, rng: oracle.neh(TIMES, rng),
    "perturb": lambda: lambda sequence, evaluator, rng: oracle.enhanced_swap(TIMES, sequence, rng),
    "improve": lambda: lambda sequence, evaluator, rng: oracle.local_search(TIMES, sequence, rng),
    "accept": demon,
}


@pytest.mark.parametrize("role", PYTHON_PARTS)
def test_stepping_in_python_gives_what_the_compiled_loop_does(role):
    def course(algorithm):
        result = solve(SHOP, algorithm=algorithm, iterations=150, seed=5)
        return result.sequence, result.iterations, [best[1:] for best in result.history]

    assert course(IteratedLocalSearch(**{role: PYTHON_PARTS[role]()})) == course("brils")


def test_a_custom_cost_chooses_the_best():
    algorithm = IteratedLocalSearch(cost=lambda sequence: sequence.index(3) - 100)
    result = solve(SHOP, algorithm=algorithm, iterations=200, seed=1)
    assert result.history[-1].cost == result.sequence.index(3) - 100 < result.history[0].cost
    assert not result.optimal
    assert result.total_cost == float(oracle.total(TIMES, result.sequence))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"construct": lambda *_: [0]}, "that construct returned has 1 of the 12 jobs"),
        ({"perturb": lambda *_: None}, "that perturb returned must be a list"),
        ({"improve": lambda *_: range(1, 13)}, "that improve returned, position 11, is 12"),
        ({"cost": lambda _: float("nan")}, "cost must return a number"),
        ({"accept": "demon"}, "accept must be callable"),
    ],
)
def test_a_faulty_part_is_named(parts, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, algorithm=IteratedLocalSearch(**parts), iterations=1)


def test_the_default_search_pickles():
    assert pickle.loads(pickle.dumps(IteratedLocalSearch())) == IteratedLocalSearch()


def test_the_evaluator_costs_partial_sequences_by_its_objective():
    assert brils.Evaluator(SHOP).cost([4, 2, 7]) == float(oracle.total(TIMES, [4, 2, 7]))
    evaluator = brils.Evaluator(SHOP, objective="makespan")
    assert evaluator.cost([]) == 0
    assert evaluator.insertion_costs([4, 2], 7).tolist() == [
        oracle.makespan(TIMES, sequence) for sequence in oracle.insertions([4, 2], 7)
    ]


@pytest.mark.parametrize(("job", "message"), [(2, "already in"), (12, "numbered 0 to 11")])
def test_the_job_to_insert_is_checked(job, message):
    with pytest.raises(InputError, match=message):
        brils.Evaluator(SHOP).insertion_costs([4, 2], job)
