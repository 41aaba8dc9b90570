import contextlib
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reactor
from reactor.scenario.bundled import bundled
from reactor.scenario.overrides import parse_overrides
from reactor.scenario.roster import roster
from reactor.scenario.storage import build, dumps


@pytest.mark.parametrize("name", bundled())
def test_a_saved_scenario_reads_back_equal(tmp_path, name):
    (tmp_path / "saved.toml").write_text(dumps(reactor.load(name)), encoding="utf-8")
    assert reactor.load(tmp_path / "saved.toml") == reactor.load(name)


def test_overrides_reach_tables_nodes_and_events():
    assignments = [
        "mac.persistence=Lazy",
        "node.6.rate=10",
        "event.1.position=[1, 2]",
        "radio.loss=.5",
    ]
    scenario = reactor.load("figure2", parse_overrides(assignments))
    assert (scenario.mac.persistence, scenario.radio.loss) == ("lazy", 0.5)
    assert (scenario.nodes[5].rate, scenario.nodes[5].demand) == (10, None)
    assert scenario.events[0].position == (1, 2)


def test_generated_nodes_have_the_load_asked_for_and_a_node_table_overrides_one():
    scenario = reactor.load("paper", {"random.loaded": 0.2, "random.rate": [25, 125]})
    nodes = roster(scenario)
    assert [node.id for node in nodes] == [str(n) for n in range(50)]
    assert [25 <= node.rate <= 125 for node in nodes if node.rate] == [True] * 10
    assert all(0 <= node.position[0] <= 1500 and 0 <= node.position[1] <= 300 for node in nodes)
    changed = roster(reactor.load("paper", {"node.3.demand": 0.1}))[3]
    assert (changed.position, changed.rate, changed.demand) == (nodes[3].position, None, 0.1)


def paths_in(value, path=()):
    yield path
    children = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    for key, child in children:
        yield from paths_in(child, (*path, key))


SAMPLE = (Path(__file__).parent.parent / "formats" / "scenario-1.toml").read_text()
PLAIN = (
    st.floats()
    | st.integers()
    | st.booleans()
    | st.sampled_from(["", "a", "on", "\0"])
    | st.dates()
)


@settings(max_examples=300)
@given(
    st.sampled_from(list(paths_in(tomllib.loads(SAMPLE)))[1:]),
    PLAIN | st.lists(PLAIN, max_size=3) | st.dictionaries(st.sampled_from(["", "id", "at"]), PLAIN),
)
def test_any_value_under_any_key_gives_a_scenario_or_an_input_error(path, value):
    holder = document = tomllib.loads(SAMPLE)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    with contextlib.suppress(reactor.InputError):
        assert isinstance(build(document, {}, Path()), reactor.Scenario)
