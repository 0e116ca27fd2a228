"""IteratedLocalSearch with parts written in Python, and stopping rules."""

import pickle
import threading

import oracle
import pytest
from shops import random_times

import brils
from brils import InputError, IteratedLocalSearch, parts, solve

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
    assert result.history[-1].cost == result.objective_value == -100
    assert result.sequence[0] == 3
    assert not result.optimal
    assert result.total_cost == float(oracle.total(TIMES, result.sequence))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"construct": lambda *_: [0]}, "that construct returned has 1 of the 12 jobs"),
        ({"perturb": lambda *_: None}, "that perturb returned must be a list"),
        ({"improve": lambda *_: range(1, 13)}, "that improve returned, position 11, is 12"),
        ({"cost": lambda _: float("nan")}, "what cost returns must be a number"),
        ({"accept": "demon"}, "accept must be callable"),
        ({"perturb": parts.Neh()}, "perturb can't be Neh"),
        ({"accept": parts.Demon}, r"write Demon\(\)"),
    ],
)
def test_a_faulty_part_is_named(given, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, algorithm=IteratedLocalSearch(**given), iterations=1)


def test_the_default_search_pickles():
    assert pickle.loads(pickle.dumps(IteratedLocalSearch())) == IteratedLocalSearch()


def test_a_compiled_part_does_the_same_when_python_calls_it():
    wrapped = IteratedLocalSearch(
        construct=lambda *given: parts.BiasedNeh()(*given),
        perturb=lambda *given: parts.EnhancedSwap()(*given),
        improve=lambda *given: parts.InsertionSearch()(*given),
    )
    results = [solve(SHOP, algorithm=a, iterations=50, seed=2) for a in (wrapped, "brils")]
    assert results[0].schedule == results[1].schedule


@pytest.mark.parametrize("algorithm", ["auto", "brils"])
def test_a_target_ends_the_run_at_the_first_best_that_meets_it(algorithm):
    shop, settings = brils.taillard(41), {"algorithm": algorithm, "seed": 1, "iterations": 200}
    costs = [best.cost for best in solve(shop, **settings).history]
    result = solve(shop, stop=[parts.NoImprovement(10**9), parts.TargetCost(costs[-2])], **settings)
    assert (result.stop_reason, result.total_cost) == ("stop", costs[-2])


def test_no_improvement_counts_from_the_last_best():
    rule, search = parts.NoImprovement(30), IteratedLocalSearch(accept=demon())
    for seed in range(3):
        result = solve(SHOP, algorithm=search, stop=rule, seed=seed)
        assert result.iterations == result.history[-1].iteration + 30


def test_no_improvement_in_seconds():
    rule = parts.NoImprovement(seconds=2)
    assert [rule(brils.Progress(now, 9, 1, [0], 3, 0)) for now in (4.9, 5)] == [False, True]


@pytest.mark.parametrize(
    "make", [parts.NoImprovement, lambda: parts.NoImprovement(-1), lambda: parts.TargetCost("low")]
)
def test_a_faulty_rule_is_refused(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("place", ["callback", "stop", "perturb", "cost"])
def test_a_users_exception_comes_out_and_leaves_no_thread(place, workers):
    def fail(*_):
        raise ZeroDivisionError("mine")

    settings = {place: fail}
    if place in ("perturb", "cost"):
        settings = {"algorithm": IteratedLocalSearch(**settings)}
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError, match="mine"):
        solve(brils.taillard(41), workers=workers, iterations=10**9, **settings)
    assert threading.active_count() == before


@pytest.mark.parametrize("recipe", [parts.Demon(), parts.Metropolis(5)], ids=repr)
def test_our_acceptances_are_recipes_that_keep_nothing_of_a_run(recipe):
    search = IteratedLocalSearch(accept=recipe, cost=lambda jobs: jobs.index(3) * jobs.index(5))
    first, _, again = (solve(SHOP, algorithm=search, iterations=50, seed=n) for n in (1, 2, 1))
    assert [step[1:] for step in first.history] == [step[1:] for step in again.history]
    assert not callable(recipe)
