import pytest
from support import line_of

import reactor
from reactor.study.columns import parse_column


@pytest.fixture(scope="module")
def result():
    nodes = [*line_of(2), {"id": "x.y", "position": (0, 50), "rate": 200}]
    flows = [{"from": 0, "to": 1, "kind": "udp", "rate": 50}]
    return reactor.run(reactor.Scenario(duration=0.4, nodes=nodes, flows=flows))


def test_a_column_is_the_value_at_its_path(result):
    expected = {
        "node.x.y.occupancy": result.node("x.y").occupancy,
        "node.x.y.delay.mean": result.node("x.y").delay.mean,
        "node.0.delivered": result.node(0).delivered,
        "flow.1.throughput": result.flows[0].throughput,
        "convergence.1.seconds": result.convergence[0].seconds,
        "sum(node.*.delivered)": sum(node.delivered for node in result.nodes),
        "min(node.*.demand)": 0,
        "node.1.delay.mean": None,
        "flow.2.throughput": None,
    }
    assert {name: parse_column(name).read(result) for name in expected} == expected


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("node.a.ocupancy", 'Did you mean "occupancy"'),
        ("node.a.delay", "not one number"),
        ("node.a", "not one number"),
        ("flow.first.hops", "counted from 1"),
        ("node.*.claim", "go together"),
        ("timing.wall_seconds", 'no "timing"'),
    ],
)
def test_a_path_that_leads_to_no_repeatable_number_is_refused(name, words):
    with pytest.raises(reactor.InputError, match=words):
        parse_column(name)
