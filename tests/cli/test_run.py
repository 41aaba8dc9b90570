import json
import os
import signal
import subprocess
import time

import pytest
from support import REACTOR, invoke, refusal

import reactor
from reactor.scenario.bundled import bundled

NODES = (
    '[[node]]\nid = "a"\nposition = [0, 0]\nrate = 100\n\n[[node]]\nid = "b"\nposition = [100, 0]\n'
)


@pytest.fixture
def save(tmp_path):
    def write(text):
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return tmp_path / "mine.toml"

    return write


def test_the_summary_shows_figure_2_before_and_after():
    outcome = invoke("run", "figure2", "--set", "mac.header_bits=16")
    rows = [" ".join(line.split()) for line in outcome.stdout.splitlines()]
    assert outcome.exit_code == 0
    assert "1.9 claim of node 5 0.45 +/- 0.01 0.4500 ok" in rows
    assert "3.9 claim of node 5 0.55 +/- 0.01 0.5500 ok" in rows


def test_json_is_one_document_with_the_fixed_keys_and_warnings_go_elsewhere():
    outcome = invoke("run", "line", "--json", "--seed", 7, "--set", "node.a.weight=3")
    result = json.loads(outcome.stdout)
    assert (result["format"], result["seed"], result["duration"]) == (1, 7, 4.0)
    assert {"throughput", "convergence", "error", "nodes", "flows", "timing"} <= set(result)
    keys = "id position in_range demand weight offer claim target exact persistence occupancy"
    assert {*keys.split(), "generated", "delivered", "dropped", "queued"} <= set(result["nodes"][0])
    assert "mac.weighted = true" in outcome.stderr


@pytest.mark.parametrize(
    "expectation", ["claims = { a = 0.5 }", "converged = false", "throughput = [1, 2]"]
)
def test_a_failed_expectation_exits_1(save, expectation):
    outcome = invoke("run", save(f"duration = 1\n{NODES}[[expect]]\n{expectation}\n"))
    assert (outcome.exit_code, "FAILED" in outcome.stdout) == (1, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            NODES + "[mac]\npersistance = 1",
            'line 10: mac.persistance: unknown key. Did you mean "persistence"?',
        ),
        (
            NODES + '[mac]\npersistence = "lasy"',
            'line 10: mac.persistence: "lasy" is not a choice. Did you mean "lazy"?',
        ),
        (NODES + 'to = "c"', 'line 9: node #2.to: there is no node "c".'),
        (NODES.replace('"b"', '"a"'), 'line 7: node #2.id: another node already has the id "a".'),
        (
            NODES.replace("100\n", "nan\n"),
            "line 4: node #1.rate: must be a finite number of 0 or more, not nan.",
        ),
        (
            NODES.replace("100\n", "-5\n"),
            "line 4: node #1.rate: must be a finite number of 0 or more, not -5.",
        ),
        (NODES.replace("100\n", "true\n"), "line 4: node #1.rate: must be a finite number"),
        (NODES.replace("[0, 0]", "[0, inf]"), "line 3: node #1.position: must be a finite number"),
        (NODES.replace("[0, 0]", "[0]"), "line 3: node #1.position: must be a pair"),
        (
            NODES + '[[event]]\nat = 21\nnode = "a"\nrate = 0',
            "line 10: event #1.at: 21 s is after the end",
        ),
        (
            NODES + '[[event]]\nat = 1\nnode = "z"\nrate = 0',
            'line 11: event #1.node: there is no node "z".',
        ),
        (NODES + '[[event]]\nat = 1\nnode = "a"', "line 9: event #1: changes nothing."),
        (NODES + "[[event]]\nat = 1\nrate = 5", 'line 11: event #1.rate: needs a "node"'),
        (
            NODES + "[[expect]]\nclaims = { q = 1 }",
            'line 10: expect #1.claims: there is no node "q".',
        ),
        (NODES + "rate = 1\ndemand = 1", 'line 10: node #2.demand: "rate" and "demand" both'),
        (NODES + "priority = 1", "Set mac.classes to 2 or more."),
        ("format = 2\nfuture = 1\n" + NODES, "line 1: format: format 2 is newer"),
        ('[node]\nid = "a"', "write [[double brackets]]"),
        ("[[node]]\nposition = [0, 0]", 'line 1: node #1: "id" is missing.'),
        ('seed = "2"', 'not "2". Remove the quotes.'),
        ("duration = 1,5", "line 1: not valid TOML"),
        ("duration = " + "9" * 5000, "line 1: not valid TOML"),
        ("", "the scenario has no nodes"),
    ],
    ids=lambda value: value[-40:],
)
def test_bad_input_gets_one_line_that_names_the_file_and_the_key(save, text, message):
    path = save(text)
    line = refusal("run", path)
    assert line.startswith(f"error: {path}")
    assert message in line


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["figur2"], 'Did you mean "figure2"?'),
        (["figure2", "--set", "mac.persistance=lazy"], "override: mac.persistance: unknown key"),
        (["figure2", "--set", "lazy"], "is not KEY=VALUE"),
        (["figure2", "--set", "event.2.at=1"], "has 1 [[event]] tables"),
        (["figure2", "--set", "node.rate=1"], "needs to say which one"),
        (["figure2", "--set", "node.nine.rate=1"], "override: node.nine.rate"),
        (["figure2", "--set", "duration.x=1"], "is a value, not a table"),
        (["figure2", "--seed", "-1"], "override: seed"),
    ],
)
def test_a_bad_argument_is_blamed_on_the_argument(arguments, message):
    assert message in refusal("run", *arguments)


def test_a_name_with_markup_or_control_characters_is_shown_as_text(save):
    nodes = NODES.replace('"a"', '"[bold]x\\u001b[2J"')
    shown = invoke("run", save(f"duration = 0.1\n{nodes}")).stdout
    refused = refusal("run", save(nodes + 'to = "\\u001b"'))
    assert "[bold]x\\x1b[2J" in shown
    assert "\x1b" not in shown + refused


def test_the_result_does_not_depend_on_string_hashing():
    def result(hash_seed):
        command = [*REACTOR, "run", "bystander", "--json", "--set", "radio.loss=0.1"]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        printed = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
        return printed[: printed.index('"timing"')]

    assert result("1") == result("2") == result("3")


def test_ctrl_c_prints_the_results_so_far(tmp_path):
    trace = tmp_path / "trace.jsonl"
    command = [*REACTOR, "run", "clique", "--json", "--set", "duration=1e5", "--trace", trace]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while process.poll() is None and sum(f.stat().st_size for f in tmp_path.iterdir()) < 50_000:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate()
    result = json.loads(printed)
    assert (process.returncode, errors, result["interrupted"]) == (130, b"", True)
    assert 0 < result["duration"] < 1e5
    assert result["throughput"] > 0


def test_every_bundled_scenario_is_listed_and_can_be_printed_to_start_from(save):
    listed = invoke("scenarios").stdout
    for name in bundled():
        assert f"\n{name} " in listed
        assert (
            reactor.load(save(invoke("scenarios", name).stdout)).duration
            == reactor.load(name).duration
        )
    assert 'Did you mean "clique"?' in refusal("scenarios", "cliqe")
