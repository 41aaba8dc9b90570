import json
from pathlib import Path

import pytest
from support import invoke, refusal

from reactor.scenario.bundled import bundled


@pytest.mark.parametrize("name", bundled("problems"))
def test_every_bundled_problem_settles_over_bad_links(name):
    outcome = invoke("solve", name, "--loss", 0.5, "--jitter", 0.05, "--duplicate", 0.2)
    assert outcome.exit_code == 0
    assert "Settled on the exact allocation" in outcome.stdout


def test_a_version_1_problem_still_opens():
    outcome = invoke("solve", Path(__file__).parents[1] / "formats/problem-1.toml", "--json")
    document = json.loads(outcome.stdout)
    assert document["settled"] is True
    assert document["allocation"] == document["exact"] == {"video": 4.0, "backup": 6.0}


def test_dead_links_end_unsettled_with_status_1():
    outcome = invoke("solve", "household", "--loss", 1, "--json")
    assert outcome.exit_code == 1
    assert json.loads(outcome.stdout)["settled"] is False
    assert "Not settled" in invoke("solve", "household", "--loss", 1).stdout


def test_names_stay_text(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text('[resources]\n"[red]" = 1\n[demands."\\u001b[2J"]\nuses = ["[red]"]')
    shown = invoke("solve", path).stdout
    assert "[red]" in shown
    assert "\x1b" not in shown


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[demands.a]\nuses = ["uplnk"]', 'line 4: demands.a.uses: there is no resource "uplnk"'),
        ('[demands.a]\nuses = ["up"]\nwieght = 2', 'Did you mean "weight"'),
        ('[demands.a]\nuses = ["up", "up"]', "twice"),
        ("[demands.a]\nuses = []", "nothing bounds"),
        ('[demands.a]\nuses = ["up"]\nmagnitude = nan', "finite number"),
        ('[demands.a]\nuses = ["up"]\nweight = 0', "whole number from 1"),
        ("down = -1", "resources.down"),
        ("[random]", "reactor run"),
    ],
)
def test_a_bad_problem_is_refused_with_its_place(tmp_path, text, words):
    path = tmp_path / "p.toml"
    path.write_text(f"[resources]\nup = 1\n{text}")
    assert words in refusal("solve", path)


@pytest.mark.parametrize("option", ["--loss", "--delay", "--jitter", "--duplicate"])
@pytest.mark.parametrize("value", ["nan", "-1", "inf"])
def test_a_bad_option_is_refused_by_name(option, value):
    assert option in refusal("solve", "household", option, value)
