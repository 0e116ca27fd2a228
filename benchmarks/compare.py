"""Compare two versions of brils on solution quality and kernel speed. Exits with 1 on a regression.

OLD and NEW are each a git revision, which is built, a folder with a tree that is built in place, or
a file written by --save. Without NEW, the working tree is measured as it is installed. Speeds
compare only on one kind of processor.

\b
  python benchmarks/compare.py main
  python benchmarks/compare.py v1.0 v1.1
  python benchmarks/compare.py --save before.json; ...; python benchmarks/compare.py before.json
  python benchmarks/compare.py v1.0 --equal-time --factor 3 --group total
"""

import json
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource
from losses import FALSE_ALARM, MOST_LUCK, Costs, detectable, mean_loss, weights_by_noise
from versions import FORMAT_VERSION, Saved, Tree, chosen, tell_refusals, version

Row = tuple[str, bool]  # a line to print, and whether it is a regression

# Any change to a search reshuffles its luck, so a loss counts only if luck can't explain it. From
# SURE_LOSS on it always counts, or else a few very bad shops could hide in their own spread.
LEAST_LOSS, SURE_LOSS = 0.0001, 0.001
OLD_SEEDS = 2  # runs on each shop. They are averaged, and their difference tells the noise
SLOWDOWN = 0.2  # of the speed-up over the scalar yardstick
REPEATS = 4  # of the timings at most; noise only ever adds time, so the fastest of them counts


def shared(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """What vanishes from the measurements must not pass unseen."""
    if missing := [name for name in old if name not in new]:
        raise click.UsageError(f"the new version has no figure for: {'; '.join(missing)}")
    return list(old)


def quality_row(group: str, old: Costs, new: Costs) -> Row:
    if other := [kind for kind in shared(old, new) if len(old[kind]) != len(new[kind])]:
        raise click.UsageError(f"the versions ran different numbers of shops of {other[0]}")
    weights = weights_by_noise(old)
    reach = f"catches {detectable(old, weights):.3%}"
    if all(a[0] == b[0] for kind in old for a, b in zip(old[kind], new[kind], strict=True)):
        return f"{group:<15} the same costs ({reach})", False
    loss = mean_loss(old, new, weights, MOST_LUCK)
    limit = min(max(loss.margin(FALSE_ALARM), LEAST_LOSS), SURE_LOSS)
    return f"{group:<15} {loss} ({reach})", loss.mean > limit


def quality_rows(
    old: Saved | Tree, new: Saved | Tree, groups: Sequence[str], seed: int
) -> Iterator[Row]:
    before, after = old.quality(groups, range(OLD_SEEDS)), new.quality(groups, [seed])
    return (quality_row(group, before[group], after[group]) for group in shared(before, after))


def equal_time_rows(
    old: Tree, new: Tree, groups: Sequence[str], seed: int, shops: int, budgets: list[float]
) -> Iterator[Row]:
    """The versions take turns on each shop, and at going first, so that both meet the same load."""
    with old.solver() as first, new.solver() as second:
        for group, kinds in chosen(second.shops, groups).items():
            before: Costs = {kind: [] for kind in kinds}
            after: Costs = {kind: [] for kind in kinds}
            turns = list(zip((first, second), budgets, (before, after), strict=True))
            for kind in kinds:
                for shop in range(shops):
                    for solver, budget, costs in reversed(turns) if shop % 2 else turns:
                        if (group, kind) not in first.refusals:
                            costs[kind].append(solver.costs(group, kind, shop, [seed], budget))
                if refusal := second.refusals.get((group, kind)):
                    raise click.UsageError(f"the new version fails on {kind}: {refusal}")
                if (group, kind) in first.refusals:
                    del before[kind]
            if before:
                loss = mean_loss(before, after, dict.fromkeys(before, 1))
                yield f"{group:<15} {loss}", loss.mean > max(loss.margin(FALSE_ALARM), LEAST_LOSS)
        tell_refusals(first)


def speed_rows(old: Saved | Tree, new: Saved | Tree) -> Iterator[Row]:
    for repeat in range(REPEATS):
        before, after = old.speed(), new.speed()
        changes = {name: after[name] / before[name] - 1 for name in shared(before, after)}
        if repeat > 0 and min(changes.values()) >= -SLOWDOWN:
            break
    for name, change in changes.items():
        line = f"{name:<48} {before[name]:5.1f}x to {after[name]:5.1f}x ({change:+.0%})"
        yield line, change < -SLOWDOWN


def save_figures(tree: Saved | Tree, only: str | None, groups: Sequence[str], path: Path) -> None:
    figures: dict[str, Any] = {"format_version": FORMAT_VERSION}
    if only != "speed":
        figures["quality"] = tree.quality(groups, range(OLD_SEEDS))
    if only != "quality":
        figures["speed"] = [tree.speed() for _ in range(REPEATS)][-1]
    text = json.dumps(figures, indent=1)
    path.write_text(re.sub(r"\n *(?=[\d\[\]])", "", text) + "\n")  # a line for each kind


def report(rows: Iterator[Row]) -> bool:
    """Prints the rows as they come, and returns whether any is a regression."""
    verdicts = []
    for line, regressed in rows:
        click.echo(line + "  REGRESSION" * regressed)
        verdicts.append(regressed)
    if not verdicts:
        raise click.UsageError("the two versions have nothing in common to compare")
    return any(verdicts)


POSITIVE = click.FloatRange(0, min_open=True)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("old", required=False)
@click.argument("new", required=False)
@click.option("--only", type=click.Choice(["quality", "speed"]))
@click.option("--group", "groups", multiple=True, help="Of shops, such as total. By default, all.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of NEW; at equal time, of both.")
@click.option("--save", type=Path, help="Measure OLD, or the working tree, into this file.")
@click.option("--equal-time", is_flag=True, help="Compare quality under a time limit.")
@click.option("--budget", type=POSITIVE, default=0.001, help="That limit, in seconds an operation.")
@click.option("--factor", type=POSITIVE, default=1.0, help="OLD gets so many times as long.")
@click.option("--shops", type=click.IntRange(4), default=4, help="Of each kind, at equal time.")
def main(
    old: str | None,
    new: str | None,
    only: str | None,
    groups: tuple[str, ...],
    seed: int,
    save: Path | None,
    equal_time: bool,
    budget: float,
    factor: float,
    shops: int,
) -> None:
    if new if save else not old:
        raise click.UsageError("give OLD and perhaps NEW, or else --save and perhaps OLD")
    if equal_time and (save or only == "speed"):
        raise click.UsageError("--equal-time goes with neither --save nor --only speed")
    if save and seed:
        raise click.UsageError("--seed does not go with --save")
    source_of = click.get_current_context().get_parameter_source
    for option in () if equal_time else ("budget", "factor", "shops"):
        if source_of(option) != ParameterSource.DEFAULT:
            raise click.UsageError(f"--{option} needs --equal-time")
    with tempfile.TemporaryDirectory() as scratch:
        first = version(old, Path(scratch))
        if save:
            return save_figures(first, only, groups, save)
        second = version(new, Path(scratch))
        if not equal_time:
            regressed = only != "speed" and report(quality_rows(first, second, groups, seed))
            regressed |= only != "quality" and report(speed_rows(first, second))
        elif isinstance(first, Tree) and isinstance(second, Tree):
            budgets = [factor * budget, budget]
            regressed = report(equal_time_rows(first, second, groups, seed, shops, budgets))
        else:
            raise click.UsageError("--equal-time runs both versions, so neither can be a file")
    sys.exit(int(regressed))


if __name__ == "__main__":
    main()
