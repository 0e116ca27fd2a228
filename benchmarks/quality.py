"""The generated shops on which compare.py measures solution quality, and the runs on them.

quality.py WORD...   prints a few costs of each kind whose name has one of the words. No clock
                     plays a part, so one version of brils prints the same on every machine
quality.py --serve   prints its kinds, and then answers compare.py: a line of JSON for each
"""

import json
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import brils

if hasattr(brils, "Calendar"):
    import generated
else:  # An older revision. Even plain shops need these two bridges to `generated`.
    _instance, brils.Calendar = brils.Instance, None  # an annotation names it
    import generated

    del brils.Calendar
    brils.Instance = lambda times, skips=False, **fields: _instance(
        times, **fields, **({"skips": True} if skips else {})
    )

Shop = tuple[brils.Instance, brils.RiskModel | None]
ITERATIONS = 16  # of "auto": many short runs show a loss more surely than a few long ones
FIRST_SHOP = 1000  # its seed, which lies beyond those that the guides were fitted on


class Kind(NamedTuple):
    name: str
    make: Callable[[int], Shop]  # from a seed
    settings: dict[str, Any]


def kind(name: str, n: int, m: int, make: Callable[[int], Shop], **settings: Any) -> Kind:
    settings = {"objective": "total", "iterations": ITERATIONS} | settings
    words = [f"{name} {n}x{m}", settings["objective"], settings.get("algorithm")]
    return Kind(", ".join(filter(None, words)), make, settings)


def drawn(times: str, n: int, m: int, **settings: Any) -> Kind:
    return kind(times, n, m, lambda seed: generated.generate(times, n, m, seed), **settings)


def book(features: str, n: int, m: int, **settings: Any) -> Kind:
    def make(seed: int) -> Shop:
        return generated.order_book(n, m, seed, *features.split())

    return kind(f"orders {features}".strip(), n, m, make, **settings)


def uniform(feature: str, n: int, m: int, **settings: Any) -> Kind:
    def make(seed: int) -> Shop:
        if feature in ("blocking", "no-wait"):
            times = generated.generate("uniform", n, m, seed)[0].times
            return brils.Instance(times, flow=feature), None
        return getattr(generated, f"with_{feature}")(n, m, seed), None

    return kind(feature, n, m, make, **settings)


MAKESPAN, PLANNED = {"objective": "makespan"}, {"plan_breaks": True}
# Each group has as many shops of each kind as it takes to show a loss of 0.1%. The sizes are those
# at which a run is neither sure to find the optimum nor mostly luck.
GROUPS: dict[str, tuple[int, list[Kind]]] = {
    "total": (
        48,
        [
            *(drawn("uniform", n, m) for n, m in [(20, 10), (20, 20), (100, 10)]),
            *(drawn(times, 100, 20) for times in generated.KINDS),
        ],
    ),
    "order-books": (96, [book("", 40, 6), book("", 60, 4), book("skips", 40, 6)]),
    "makespan": (
        48,
        [
            drawn("uniform", 100, 20, **MAKESPAN),
            *(drawn(t, 50, 20, **MAKESPAN) for t in ("uniform", "correlated", "seconds", "zeros")),
        ],
    ),
    "due-dates": (
        60,
        [
            book("loose", 36, 6),
            book("tight release", 30, 6),
            uniform("due_dates", 20, 5),
            drawn("uniform", 50, 10, objective="flow_time"),
        ],
    ),
    "changeovers": (
        40,
        [
            book("changeovers", 30, 6),
            book("changeovers skips", 30, 6),
            book("changeovers", 40, 6, **MAKESPAN),
            uniform("changeovers", 20, 10, **MAKESPAN),
        ],
    ),
    "blocking": (
        88,
        [
            book("blocking", 45, 6),
            book("blocking changeovers", 30, 6),
            uniform("blocking", 30, 10, **MAKESPAN),
            uniform("blocking", 60, 20, **MAKESPAN),
        ],
    ),
    "no-wait": (
        36,
        [
            book("no-wait", 40, 6),
            book("no-wait release", 35, 6),
            uniform("no-wait", 25, 10),
            uniform("no-wait", 200, 10, **MAKESPAN),
        ],
    ),
    "units": (
        94,
        [
            book("units", 15, 3),
            book("units", 25, 3, **MAKESPAN),
            book("units", 60, 3, **MAKESPAN),
            uniform("units", 40, 3, **MAKESPAN),
        ],
    ),
    "shifts": (
        56,
        [
            book("shifts", 18, 4),
            book("shifts", 40, 4, **MAKESPAN),
            book("shifts changeovers", 16, 4),
        ],
    ),
    "planned-breaks": (
        52,
        [
            drawn("break15", 30, 5, **PLANNED),
            drawn("break15", 50, 10, **PLANNED),
            drawn("break30", 40, 10, **PLANNED),
            book("", 20, 4, **PLANNED),
        ],
    ),
    "published": (
        160,
        [
            drawn("uniform", 20, 20, algorithm="brils", iterations=150),
            drawn("uniform", 50, 10, algorithm="ig", iterations=60, **MAKESPAN),
        ],
    ),
}


def costs(kind: Kind, shop: int, seeds: list[int], budget: float | None = None) -> list[float]:
    """`budget`, in seconds per operation, takes the place of the kind's iterations."""
    instance, model = kind.make(FIRST_SHOP + shop)
    settings = kind.settings | {"risk_model": model}
    if budget is not None:
        settings |= {"iterations": None, "time_limit": budget * instance.times.size}
    results = (brils.solve(instance, seed=seed << 16 | shop, **settings) for seed in seeds)
    found = (getattr(result, "objective_value", result.history[-1].cost) for result in results)
    return [float(f"{cost:.9g}") for cost in found]


def serve() -> None:
    kinds = {group: {kind.name: kind for kind in kinds} for group, (_, kinds) in GROUPS.items()}
    shops = {group: dict.fromkeys(kinds[group], count) for group, (count, _) in GROUPS.items()}
    print(json.dumps({"package": brils.__file__, "shops": shops}), flush=True)
    for group, name, *run in map(json.loads, sys.stdin):
        try:
            answer = {"costs": costs(kinds[group][name], *run)}
        except (AttributeError, TypeError, brils.InputError) as error:  # a field that it lacks
            answer = {"refusal": f"{type(error).__name__}: {error}"}
        print(json.dumps(answer), flush=True)


def sample(words: list[str]) -> dict[str, list[list[float]]]:
    return {
        f"{group}: {kind.name}": [costs(kind, shop, [0]) for shop in range(4)]
        for group, (_, kinds) in GROUPS.items()
        for kind in kinds
        if any(word in kind.name for word in words)
    }


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    elif found := sample(sys.argv[1:]):
        print(json.dumps(found))
    else:
        sys.exit(__doc__)
