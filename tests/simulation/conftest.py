"""Prints, after a run, how often each kind of step was tried and took effect."""

from collections import Counter, defaultdict


def pytest_terminal_summary(terminalreporter):
    totals = defaultdict(Counter)
    for outcome in ("passed", "failed"):
        for report in terminalreporter.stats.get(outcome, ()):
            for column, counts in dict(report.user_properties).get("simulation", {}).items():
                totals[column].update(counts)
    tried, took_effect, seconds = totals["tried"], totals["took_effect"], totals["seconds"]
    if not (steps := sum(tried[kind] for kind in took_effect)):
        return
    write = terminalreporter.write_line
    terminalreporter.section("the simulated hospital")
    write(f"{'Event, or pages read':44}{'Tried':>8}{'Took effect':>13}{'Seconds each':>14}")
    for kind in sorted(tried, key=lambda kind: (kind not in took_effect, kind)):
        each = seconds[kind] / tried[kind]
        write(f"{kind:44}{tried[kind]:8}{took_effect.get(kind, ''):13}{each:14.2f}")
    write(f"{steps} steps, {seconds.total() / steps:.2f} seconds each")
