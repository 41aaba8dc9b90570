"""Measures the real `reactor watch` in a 200x50 pseudo-terminal.

    python tools/bench_dashboard.py [SECONDS]

For each case: the speed held and the redraws a second with no keys pressed, the share of a
core that this took, and then the time from a key to the end of the redraw that shows its
effect. Keys alternate between selecting a node and changing its demand.
The exit status is 1 if the first case misses its target.
"""

import os
import random
import re
import statistics
import sys
import time
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from pseudo_terminal import DOWN, END_OF_REDRAW, RIGHT, Watch

LARGE = ["--set", "random.nodes=500", "--set", "random.area=[15000, 300]"]
CASES = {
    "50 nodes, real time": ["--speed", "1"],
    "50 nodes, flat out": ["--speed", "max"],
    "500 nodes, flat out": ["--speed", "max", *LARGE],
}
KEYS = 40
CLOCK = re.compile(rb"(\d+\.\d{4})(?:\x1b\[[\d;]*m)* / ")


class Figures(NamedTuple):
    speed: float
    redraws: float
    cpu: float
    median_ms: float
    worst_ms: float


def emulated_seconds(watch):
    return float([0, *CLOCK.findall(watch.output[-200_000:])][-1])


def cpu_seconds(watch):
    """From /proc, where there is one."""
    stat = Path(f"/proc/{watch.process.pid}/stat")
    if not stat.exists():
        return float("nan")
    user, system = stat.read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def idle(watch, seconds):
    """Keep reading for `seconds`, and then up to the next output."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        watch.read(0.01)
    watch.read(1)


def answer_ms(watch, key, effect):
    start, began = len(watch.output), time.monotonic()
    shown = re.compile(effect + b".*" + re.escape(END_OF_REDRAW), re.DOTALL)
    watch.press(key)
    watch.wait_until(lambda: shown.search(watch.output, start))
    return (time.monotonic() - began) * 1000


def measure(arguments, seconds):
    with Watch("paper", "--set", "duration=100000", *arguments, size=(200, 50)) as watch:
        watch.wait_until(lambda: emulated_seconds(watch) > 1)
        watch.press("/0\r")
        idle(watch, 0.5)

        def read_meters():
            redraws = watch.output.count(END_OF_REDRAW)
            return time.monotonic(), emulated_seconds(watch), redraws, cpu_seconds(watch)

        before = read_meters()
        idle(watch, seconds)
        wall, *others = (new - old for old, new in zip(before, read_meters(), strict=True))
        answers, draw = [], random.Random(1)
        for node in range(1, 1 + KEYS // 2):
            for key, effect in ((DOWN, rb"Node %d\D" % node), (RIGHT, rb"node %d: demand" % node)):
                # A key should fall anywhere in the cycle of running and drawing.
                deadline = time.monotonic() + draw.uniform(0.1, 0.3)
                while time.monotonic() < deadline:
                    watch.read(0.002)
                answers.append(answer_ms(watch, key, effect))
    return Figures(*(each / wall for each in others), statistics.median(answers), max(answers))


def main():
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 10
    print(f"{'':20} {'speed':>6} {'redraws/s':>10} {'CPU':>5} {'key, median':>12} {'worst':>7}")
    results = []
    for name, arguments in CASES.items():
        results.append(figures := measure(arguments, seconds))
        speed, redraws, cpu, median, worst = figures
        print(
            f"{name:20} {speed:5.2f}x {redraws:10.1f} {cpu:5.0%} {median:9.0f} ms {worst:4.0f} ms"
        )
    first = results[0]
    met = first.speed >= 0.98 and first.redraws >= 10 and first.worst_ms <= 100
    print(f"Real time, 10 redraws a second and keys within 100 ms: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
