"""Judges a scenario on the real emulator: its frames, its packets, and where its claims settle."""

from collections import Counter
from collections.abc import Callable

from reactor.emulator.emulation import open_emulation
from reactor.errors import InputError
from reactor.files.schema import to_table
from reactor.fuzz.failure import Failure, Violation, as_violation
from reactor.fuzz.settling import settle
from reactor.fuzz.witness import Witness
from reactor.measure.results import Result
from reactor.scenario.checks import check_scenario
from reactor.scenario.model import Scenario
from reactor.units import to_seconds, to_us


async def check_radio(scenario: Scenario, faults: Counter[str]) -> Callable[[], list[str]]:
    """Raises `Failure`, or returns a function that writes the timeline."""
    _check_judgeable(scenario)
    witness = Witness(scenario, faults)

    def timeline() -> list[str]:
        entries = (f"{to_seconds(at_us):8.4f}  {words}" for at_us, words in witness.history)
        return [*_describe(scenario), "", " seconds  what happened", *entries]

    try:
        async with open_emulation(scenario, [witness]) as emulation:
            await emulation.advance(to_us(max((each.at for each in scenario.events), default=0)))
            if _has_fixed_target(scenario):
                faults.update(await settle(emulation, witness))
            else:
                await emulation.advance(emulation.now_us + to_us(1.0))
            witness.judge_until(emulation.end_us)
            _check_packets(emulation.conclude(), witness)
    except Exception as error:
        broken = as_violation(error)
        cause = None if broken is error else error
        raise Failure(broken.rule, broken.detail, scenario, timeline()) from cause
    return timeline


def _check_judgeable(scenario: Scenario) -> None:
    check_scenario(scenario)
    given = to_table(scenario)
    foreign = [key for key in ("random", "mobility", "flow", "link") if key in given]
    foreign += [f"radio.{k}" for k in given.get("radio", ()) if k not in ("range", "loss", "slot")]
    foreign += ["event.speed" for event in scenario.events if event.speed]
    if foreign:
        problem = "the fuzzer judges only placed nodes on a plain radio. Use `reactor run`."
        raise InputError(problem, (foreign[0],))


def _has_fixed_target(scenario: Scenario) -> bool:
    """Over 802.11, a demand is airtime, which the layout does not know."""
    mac = scenario.mac
    return mac.protocol == "atlas" and not (scenario.estimates_demand or mac.adaptive_capacity)


def _check_packets(result: Result, witness: Witness) -> None:
    for node in result.nodes:
        if node.generated != node.delivered + node.dropped + node.queued:
            raise Violation(
                "conservation",
                f"node {node.id} generated {node.generated} packets, but delivered "
                f"{node.delivered}, dropped {node.dropped} and holds {node.queued}",
            )
        # 802.11 reports a frame only once all that began before it have ended.
        if node.delivered > witness.arrivals[node.id] + (result.protocol != "atlas"):
            raise Violation(
                "conservation",
                f"node {node.id} delivered {node.delivered} packets "
                f"in {witness.arrivals[node.id]} decoded frames",
            )


def _describe(scenario: Scenario) -> list[str]:
    def settings(table: object) -> str:
        pairs = (f"{key} {value}" for key, value in to_table(table).items() if key != "id")
        return ", ".join(pairs) or "defaults"

    lines = [f"radio: {settings(scenario.radio)}", f"mac: {settings(scenario.mac)}"]
    return lines + [f"node {node.id}: {settings(node)}" for node in scenario.nodes]
