import json

import pytest
from fingerprints import RECORD, fingerprint

import reactor
from reactor.scenario.bundled import bundled


@pytest.mark.parametrize("name", bundled())
def test_a_bundled_scenario_meets_its_expectations_and_its_recorded_result(name):
    result = reactor.run(reactor.load(name))
    assert [check for check in result.checks if not check.passed] == []
    for node in result.nodes:
        assert node.generated == node.delivered + node.dropped + node.queued
    assert fingerprint(result) == json.loads(RECORD.read_text())[name]
