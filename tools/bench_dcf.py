"""Runs Reactor's DCF and ns-2's in turn on the same positions and loads.

    python tools/bench_dcf.py [SCENARIO] [--set KEY=VALUE]... [--repeats N] [--fixed]

It prints each one's throughput, and the median CPU time of its whole process. The scenario must
be static, with one-hop traffic. Without `ns` on the path, only Reactor runs.

ns-2 needs a source for each pair of nodes to spread a node's packets over its neighbours. With
`--fixed`, each node sends to one neighbour in both programs, which spares ns-2 that work.
"""

import argparse
import json
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import attrs

from reactor import run
from reactor.scenario.checks import check_scenario
from reactor.scenario.overrides import parse_overrides
from reactor.scenario.storage import load
from reactor.streams import stream

# Under two-ray ground propagation this power arrives from 250 m. A capture threshold that no
# frame can meet turns capture off, as on Reactor's unit disc. Unused headers would slow ns-2.
SETUP = """
Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ {threshold}
Phy/WirelessPhy set RXThresh_ 3.652e-10
Phy/WirelessPhy set CSThresh_ 3.652e-10
Phy/WirelessPhy set CPThresh_ 1e30
remove-all-packet-headers
add-packet-header IP LL Mac ARP RTP Flags
set ns [new Simulator]
$defaultRNG seed {seed}
$ns trace-all [open /dev/null w]
set area [new Topography]
$area load_flatgrid {width} {height}
create-god {count}
$ns node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 \\
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \\
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \\
    -channel [new Channel/WirelessChannel] -topoInstance $area \\
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF

proc place {{n x y}} {{
    global ns node sink
    set node($n) [$ns node]
    $node($n) set X_ $x
    $node($n) set Y_ $y
    set sink($n) [new Agent/LossMonitor]
    $ns attach-agent $node($n) $sink($n)
}}
proc offer {{from to rate}} {{
    global ns node sink defaultRNG
    set udp [new Agent/UDP]
    $ns attach-agent $node($from) $udp
    $ns connect $udp $sink($to)
    set source [new Application/Traffic/CBR]
    $source set packetSize_ 900
    $source set interval_ [expr 1.0 / $rate]
    $source set random_ 1
    $source attach-agent $udp
    $ns at [$defaultRNG uniform 0 [expr 1.0 / $rate]] "$source start"
}}
proc finish {{}} {{
    global sink
    set total 0
    foreach n [array names sink] {{ incr total [$sink($n) set npkts_] }}
    puts "delivered $total"
    exit 0
}}
$ns at {duration} finish
"""


def ns_script(scenario, result):
    """A node that chooses among its neighbours gets one jittered source for each of them."""
    nodes = check_scenario(scenario)
    index = {node.id: n for n, node in enumerate(nodes)}
    xs, ys = zip(*(node.position for node in nodes), strict=True)
    lines = [
        SETUP.format(
            threshold=0 if scenario.mac.rts else 3000,
            seed=scenario.seed,
            width=max(xs) - min(xs) + 2,
            height=max(ys) - min(ys) + 2,
            count=len(nodes),
            duration=scenario.duration,
        )
    ]
    for n, (x, y) in enumerate(zip(xs, ys, strict=True)):
        lines.append(f"place {n} {x - min(xs) + 1} {y - min(ys) + 1}")
    for node, measured in zip(nodes, result["nodes"], strict=True):
        peers = [node.to] if node.to else measured["in_range"]
        if rate := node.packet_rate(scenario.radio.slot):
            lines += [f"offer {index[node.id]} {index[to]} {rate / len(peers)}" for to in peers]
    return "\n".join([*lines, "$ns run", ""])


def fixed_destinations(scenario):
    draw = stream(scenario.seed, "fixed destinations")
    nodes = run(attrs.evolve(scenario, duration=0.001)).nodes
    chosen = {n.id: n.in_range[int(draw() * len(n.in_range))] for n in nodes if n.in_range}
    return [f'node.{node}.to="{to}"' for node, to in chosen.items()]


def timed(command):
    """A command's output, and the CPU seconds that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenario", nargs="?", default="paper")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--fixed", action="store_true")
    options = parser.parse_args()
    assignments = ["mac.protocol=dcf", "expect=[]", *options.set]
    if options.fixed:
        assignments += fixed_destinations(load(options.scenario, parse_overrides(assignments)))
    scenario = load(options.scenario, parse_overrides(assignments))
    ours = [sys.executable, "-m", "reactor", "run", options.scenario, "--json"]
    ours += [f"--set={assignment}" for assignment in assignments]
    seconds, throughput = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "dcf.tcl")
        for _ in range(options.repeats):
            output, cpu = timed(ours)
            result = json.loads(output)
            seconds.setdefault("Reactor", []).append(cpu)
            throughput["Reactor"] = result["throughput"]
            if shutil.which("ns"):
                script.write_text(ns_script(scenario, result))
                output, cpu = timed(["ns", script])
                seconds.setdefault("ns-2", []).append(cpu)
                throughput["ns-2"] = (
                    int(output.partition("delivered")[2].split()[0]) / scenario.duration
                )
    medians = {name: statistics.median(each) for name, each in seconds.items()}
    for name, median in medians.items():
        print(f"{name:8}{throughput[name]:10,.1f} packets/s{median:8.2f} s of CPU")
    if "ns-2" in medians:
        print(f"Reactor is {medians['ns-2'] / medians['Reactor']:.2f} times as fast.")


if __name__ == "__main__":
    main()
