"""The nodes that a scenario starts with: generated ones first, then the placed ones."""

import attrs

from reactor import limits
from reactor.errors import InputError
from reactor.scenario.model import Scenario
from reactor.scenario.nodes import Node, Random
from reactor.streams import sample, stream


def roster(scenario: Scenario) -> list[Node]:
    """Every starting node, with what was generated for it and what its `[[node]]` table sets."""
    nodes: dict[str, Node] = {}
    if scenario.random is not None:
        placed = _place(scenario.random, scenario.seed)
        nodes = {node.id: node for node in _load(placed, scenario.random, scenario.seed)}
    seen = set()
    for number, node in enumerate(scenario.nodes):
        if node.id in seen:
            problem = f'another node already has the id "{node.id}". Give each its own.'
            raise InputError(problem, ("node", number, "id"))
        seen.add(node.id)
        nodes[node.id] = _overlay(nodes[node.id], node) if node.id in nodes else node
        if nodes[node.id].position is None:
            raise InputError('"position" is missing. Add position = [x, y].', ("node", number))
    if not nodes:
        raise InputError("the scenario has no nodes. Add [[node]] tables or a [random] table.")
    limits.NODES.check(len(nodes), ("node",))
    return list(nodes.values())


def _place(random: Random, seed: int) -> list[Node]:
    draw = stream(seed, "placement")
    width, height = random.area
    return [
        Node(id=str(number), position=(draw() * width, draw() * height))
        for number in range(random.node_count)
    ]


def _load(nodes: list[Node], random: Random, seed: int) -> list[Node]:
    draw = stream(seed, "load")
    (slowest, fastest), (lightest, heaviest) = random.rate, random.weight
    loaded = list(nodes)
    for index in sample(draw, len(nodes), int(random.loaded_share * len(nodes) + 0.5)):
        loaded[index] = attrs.evolve(
            nodes[index],
            rate=slowest + draw() * (fastest - slowest),
            weight=lightest + int(draw() * (heaviest - lightest + 1)),
        )
    return loaded


def _overlay(generated: Node, given: Node) -> Node:
    changes = {k: v for k, v in attrs.asdict(given, recurse=False).items() if v is not None}
    if given.demand is not None:
        changes["rate"] = None
    return attrs.evolve(generated, **changes)
