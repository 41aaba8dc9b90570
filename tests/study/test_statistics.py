import random

import pytest
from scipy import special

from reactor.study.statistics import Estimate, difference, mean, ratio, t_quantile
from reactor.study.wording import interval_text


@pytest.mark.parametrize("degrees", [1, 2, 3, 4, 19, 249, 2000, 2001, 10**6])
def test_the_t_quantile_agrees_with_scipy(degrees):
    assert t_quantile(degrees) == pytest.approx(special.stdtrit(degrees, 0.975), rel=1e-6)


def test_intervals_cover_the_truth_19_times_in_20():
    draw = random.Random(1)
    covered = {"mean": 0, "difference": 0, "ratio": 0}
    for _ in range(2000):
        baseline = [draw.gauss(10, 2) for _ in range(5)]
        values = [1.5 * each + draw.gauss(0, 1) for each in baseline]
        for name, estimate, truth in (
            ("mean", mean(values), 15),
            ("difference", difference(values, baseline), 5),
            ("ratio", ratio(values, baseline), 1.5),
        ):
            covered[name] += estimate.low <= truth <= estimate.high
    assert all(1870 < count < 1930 for count in covered.values()), covered


def test_too_little_data_gives_no_interval():
    assert mean([]) is None
    assert mean([2.0]) == Estimate(2.0, None, None, 1)
    assert ratio([1, 2], [0, 0]) is None
    assert ratio([1, 2], [0, 1]) == Estimate(3.0, None, None, 2)


def test_a_negative_factor_keeps_the_bounds_in_order():
    assert Estimate(2, 1, 4, 9).scaled(-1, 1) == Estimate(-1, -3, 0, 9)


def test_an_interval_is_written_to_the_precision_of_its_value():
    assert interval_text(Estimate(0.17234, -0.00001, 1.2, 5), "s") == "0.172 s (0.000 to 1.200)"
    assert interval_text(Estimate(1890.4, None, None, 1), "%") == "1,890%"
