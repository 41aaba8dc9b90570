import random

import pytest

from reactor.actors.links import Faults
from reactor.emulator.solving import solve
from reactor.scenario.problem import Problem, load_problem

HOSTILE = Faults(loss=0.5, delay_us=10_000, jitter_us=50_000, duplicate=0.3)


def random_problem(seed, scales):
    chance = random.Random(seed)

    def amount():
        return chance.uniform(0.5, 2) * chance.choice(scales)

    resources = {f"r{n}": amount() for n in range(5)}
    demands = {
        f"d{n}": {
            "uses": chance.sample(list(resources), chance.randint(1, 3)),
            "magnitude": chance.choice([None, amount() / 4]),
            "weight": chance.choice([1, 1, 3, 1000]),
        }
        for n in range(8)
    }
    return Problem(resources=resources, demands=demands)


@pytest.mark.parametrize("scales", [[0.001], [1e9], [0.001, 1e9], [1e-290, 1, 1e290]])
async def test_the_allocation_is_exact_at_any_scale_over_hostile_links(scales):
    for seed in range(10):
        outcome = await solve(random_problem(seed, scales), HOSTILE, seed)
        assert outcome.passed
        assert outcome.allocation == pytest.approx(outcome.exact, rel=1e-9, abs=0)
        assert all(outcome.messages.values())


async def test_scales_mixed_in_one_problem_give_the_shares_worked_out_on_paper():
    outcome = await solve(load_problem("scales"), HOSTILE)
    rest = (1e9 - 2.5e7 - 0.001) / 7
    shares = {"sensor": 0.001 / 3, "meter": 0.002 / 3, "stream": 2.5e7}
    shares |= {"mirror": rest, "archive": 6 * rest}
    assert outcome.allocation == pytest.approx(shares, rel=1e-14, abs=0)


async def test_zeros_idle_resources_and_shared_names_are_solved():
    demands = {
        "x": {"uses": ["x"]},
        "blocked": {"uses": ["x", "none"]},
        "idle": {"uses": ["x"], "magnitude": 0},
        "free": {"uses": [], "magnitude": 7},
    }
    problem = Problem(resources={"x": 3, "none": 0, "spare": 1}, demands=demands)
    outcome = await solve(problem, Faults(delay_us=0))
    assert outcome.passed
    assert outcome.allocation == {"x": 3, "blocked": 0, "idle": 0, "free": 7}
    assert outcome.bottlenecks == {"x": "x", "blocked": "none", "idle": None, "free": None}


async def test_a_problem_with_nothing_in_it_is_settled():
    assert (await solve(Problem(resources={}), HOSTILE)).passed


async def test_it_waits_out_very_heavy_loss():
    assert (await solve(load_problem("household"), Faults(loss=0.99))).passed


async def test_a_seed_fixes_the_outcome():
    first, again, other = [await solve(load_problem("cascade"), HOSTILE, n) for n in (1, 1, 2)]
    assert first == again
    assert first.messages != other.messages


async def test_a_run_that_is_stopped_is_not_called_settled():
    outcome = await solve(load_problem("cascade"), Faults(), should_stop=lambda right: right > 1)
    assert outcome.interrupted
    assert not outcome.settled
