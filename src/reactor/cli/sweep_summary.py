"""A sweep's means and comparisons, on the terminal."""

from rich.table import Table

from reactor.cli.console import new_table, open_console, plain
from reactor.study.plan import Cell, Plan, label_text
from reactor.study.statistics import Estimate
from reactor.study.summary import Summary
from reactor.study.wording import interval_text, number_text

_MOST_ROWS = 200


def print_summary(plan: Plan, summary: Summary) -> None:
    console = open_console()
    shown = [name for name in plan.shown if any(name in each.means for each in summary.cells)]
    console.print(_means(plan, summary, shown))
    if len(summary.cells) > _MOST_ROWS:
        console.print(f"... and {len(summary.cells) - _MOST_ROWS:,} more rows in summary.csv.")
    for axis in plan.axes:
        if axis.name in plan.baselines:
            baseline = label_text(axis.levels[plan.baselines[axis.name]].label)
            console.print()
            console.print(_comparisons(plan, summary, shown, axis.name, baseline))
    console.print()


def _labels(cell: Cell) -> list[str]:
    return [label_text(label) for label in cell.labels.values()]


def _margin(estimate: Estimate | None) -> str:
    if estimate is None:
        return "-"
    if estimate.high is None:
        return number_text(estimate.value)
    margin = estimate.high - estimate.value
    return f"{number_text(estimate.value)} ± {number_text(margin, like=estimate.value)}"


def _means(plan: Plan, summary: Summary, shown: list[str]) -> Table:
    counts = {
        "failed": [each.failed for each in summary.cells],
        "never converged": [each.never_converged for each in summary.cells],
        "unmet expectations": [each.unexpected for each in summary.cells],
    }
    if not any(counts["unmet expectations"]):
        del counts["unmet expectations"]
    seeds = f"{len(plan.seeds):,} seed{'s' if len(plan.seeds) > 1 else ''}"
    title = f"{plan.name}: means of {seeds}, with 95% intervals"
    headings = [*shown, *(name.replace(" ", "\n") for name in counts)]
    table = new_table(title, [axis.name for axis in plan.axes], shown)
    for heading in headings[len(shown) :]:
        table.add_column(heading, justify="right")
    for row, each in enumerate(summary.cells[:_MOST_ROWS]):
        means = [_margin(each.means.get(name)) for name in shown]
        tallies = [str(column[row]) for column in counts.values()]
        table.add_row(*map(plain, [*_labels(each.cell), *means, *tallies]))
    return table


def _comparisons(plan: Plan, summary: Summary, shown: list[str], axis: str, baseline: str) -> Table:
    title = f"Against {axis} = {baseline}, paired by seed"
    table = new_table(
        title, [*(each.name for each in plan.axes), "metric"], ["ratio", "difference"]
    )
    rows = [each for each in summary.comparisons if each.axis == axis and each.metric in shown]
    for each in sorted(rows[:_MOST_ROWS], key=lambda each: shown.index(each.metric)):
        figures = [interval_text(each.ratio), _margin(each.difference)]
        table.add_row(*map(plain, [*_labels(each.cell), each.metric, *figures]))
    return table
