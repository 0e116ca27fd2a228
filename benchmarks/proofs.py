"""How long "auto" takes to prove small generated shops optimal: the worst over their kinds."""

from generated import KINDS, generate

import brils

SECONDS = 1


def main() -> None:
    for objective in "total", "makespan":
        for n in 10, 11, 12, 14:
            cells = []
            for m in 2, 5, 20, 60:
                shops = (generate(kind, n, m, 50) for kind in KINDS)
                results = [
                    brils.solve(shop, risk_model=model, objective=objective, time_limit=SECONDS)
                    for shop, model in shops
                ]
                proved, slowest = sum(r.optimal for r in results), max(r.runtime for r in results)
                cells.append(f"{n}x{m:<2} {proved}/{len(KINDS)} {slowest:4.2f} s")
            print(f"{objective:>8}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    main()
