"""Measures what mobility and tracing cost, and how often neighbours change.

python tools/bench_mobility.py [--seeds N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import time

import reactor
from reactor.actors.clock import Clock
from reactor.emulator.world import World
from reactor.scenario.checks import check_scenario
from reactor.units import to_us


def follow_links(seed, nodes=50, seconds=20):
    """Move the paper's network with no MAC. Returns changes per node-second, and CPU seconds."""
    size = {"random.nodes": nodes, "random.area": [30 * nodes, 300]}
    scenario = reactor.load("paper", {"seed": seed, "mobility.speed": 30, **size})
    clock, changes = Clock(), []
    world = World(scenario, clock)
    for node in check_scenario(scenario):
        world.add(node.id, node)
    world.topology.watchers.append(lambda *_: changes.append(None))
    started = time.process_time()
    # With no mail to deliver, the clock never awaits, so one step runs it to the end.
    next(clock.run(to_us(seconds), argparse.Namespace(due=())).__await__(), None)
    return len(changes) / nodes / seconds, time.process_time() - started


def whole_process(*arguments):
    """The CPU seconds and peak megabytes of `reactor run paper`."""
    command = [sys.executable, "-m", "reactor", "run", "paper", "--set", "expect=[]", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="runs for each timing")
    seeds = [f"--seed={seed + 1}" for seed in range(parser.parse_args().seeds)]
    moving = "--set=mobility.speed=30"

    for seed in seeds:
        static, mobile = whole_process(seed)[0], whole_process(seed, moving)[0]
        print(f"{seed}: static {static:.2f} s, 30 m/s {mobile:.2f} s, {mobile / static:.2f} times")
    for duration in (10, 80):
        outputs = [f"--{kind}={os.devnull}" for kind in ("trace", "pcap", "node-series")]
        cpu, memory = whole_process(moving, f"--set=duration={duration}", *outputs)
        print(
            f"{duration} s at 30 m/s with trace, capture and series: {cpu:.1f} s, {memory:.1f} MB"
        )
    rates = [follow_links(seed)[0] for seed in range(1, 201)]
    mean, margin = statistics.fmean(rates), 1.96 * statistics.stdev(rates) / len(rates) ** 0.5
    print(f"neighbour changes per node-second: {mean:.3f} +/- {margin:.3f} (the paper: 2.21)")
    for nodes in (50, 500, 5000):
        cost_us = follow_links(1, nodes, 10)[1] / nodes / 10 * 1e6
        print(f"{nodes} nodes: movement costs {cost_us:.0f} microseconds per node-second")


if __name__ == "__main__":
    main()
