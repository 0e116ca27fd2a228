"""Ends a benchmark run with its speed-ups over the scalar yardstick."""

from collections import defaultdict

import pytest


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    lines: dict[str, str] = defaultdict(str)
    for case in terminalreporter.config._benchmarksession.benchmarks:
        if case.stats and not case.has_error:
            ratio = case.extra_info["scalar_seconds"] / case.stats.min
            lines[case.group] += (
                f"{case.params['build']:>10} {ratio:5.1f}x {case.stats.min * 1e3:9.3f} ms"
            )
    terminalreporter.section("speed-up over the scalar yardstick, by the fastest round of each")
    for group, line in lines.items():
        terminalreporter.line(f"{group:<42}{line}")
