"""Ends a benchmark run with its speed-ups over the scalar yardstick."""

from collections import defaultdict

import pytest


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    fastest: dict[str, dict[str, float]] = defaultdict(dict)
    for case in terminalreporter.config._benchmarksession.benchmarks:
        if case.stats and not case.has_error:
            fastest[case.group][case.params["build"]] = case.stats.min
    terminalreporter.section("speed-up over the scalar yardstick, by the fastest round")
    for group, seconds in fastest.items():
        if scalar := seconds.pop("scalar", None):
            ratios = "".join(f"{build:>10} {scalar / own:5.1f}x" for build, own in seconds.items())
            terminalreporter.line(f"{group:<42} scalar {scalar * 1e3:9.3f} ms{ratios}")
