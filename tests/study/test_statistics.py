import itertools
import math

import numpy as np
import pytest
from scipy import stats

from floorshift.study import evidence as statistics
from study.made_up import study_of


@pytest.mark.parametrize(
    "differences",
    [[1, 2, 3, 4, 5, 6], [1, -2, 3, 4, 0, 0, 5, -6, 7], [1, 1, -1, 2, 2, 3, 3, 4], [1, -1], [-2]],
)
def test_wilcoxon_equals_counting_every_way_that_the_signs_could_fall(differences):
    kept = [d for d in differences if d]
    ranks = [sum(abs(o) < abs(d) for o in kept) + (sum(abs(o) == abs(d) for o in kept) + 1) / 2 for d in kept]
    seen = sum(math.copysign(rank, d) for rank, d in zip(ranks, kept, strict=True))
    sums = [np.dot(signs, ranks) for signs in itertools.product((1, -1), repeat=len(kept))]
    expected = np.mean(np.abs(sums) >= abs(seen)), seen / sum(ranks)
    assert statistics.wilcoxon(np.array(differences, float)) == pytest.approx(expected)


@pytest.mark.parametrize("count", [6, 14, 60, 200])
def test_a_clean_sweep_of_tied_leads_has_the_p_that_blocks_needed_counts_on(count):
    assert statistics.wilcoxon(np.ones(count)) == (2 / 2**count, 1)


def test_without_ties_wilcoxon_equals_scipys_exact_test():
    differences = np.random.default_rng(1).normal(0.3, 1, 30)
    assert statistics.wilcoxon(differences)[0] == pytest.approx(
        stats.wilcoxon(differences, method="exact").pvalue
    )


def test_past_200_differences_wilcoxon_is_the_normal_approximation_corrected_for_ties():
    # With all ranks tied it is the sign test: 170 of 300 is 40 / sqrt(300) deviations from even.
    differences = np.repeat([1.0, 0.0, -1.0], [170, 50, 130])
    assert statistics.wilcoxon(differences) == pytest.approx((math.erfc(40 / math.sqrt(600)), 40 / 300))


def test_friedman_corrects_for_ties():
    # The ranks sum to 6, 6 and 12, which gives 6 before the correction. The blocks agree wholly.
    assert statistics.friedman(np.array([[1.0, 1, 3]] * 4)) == pytest.approx((math.exp(-4), 1))


def test_friedman_on_four_blocks_in_one_order_has_the_statistic_8():
    # With two degrees of freedom, the chance of exceeding x is exp(-x / 2).
    assert statistics.friedman(np.array([[1.0, 2, 3]] * 4)) == pytest.approx((math.exp(-4), 1))


def test_holm_multiplies_by_the_tests_that_remain_and_never_falls():
    assert statistics.holm([0.01, 0.04, 0.03, 0.6]) == pytest.approx([0.04, 0.09, 0.09, 0.6])


def test_the_interval_is_students():
    margin = 4.302653 / math.sqrt(3)
    assert statistics.interval(np.array([1.0, 2, 3])) == pytest.approx((2, 2 - margin, 2 + margin))


def test_six_blocks_are_the_fewest_for_one_test_and_nine_for_ten():
    assert [statistics.blocks_needed(tests) for tests in (1, 3, 6, 10)] == [6, 7, 8, 9]


def test_many_seeds_of_few_problems_say_nothing_of_other_problems():
    evidence = study_of([[[100] * 20, range(101, 121)]] * 2).evidence
    assert not evidence.general
    assert [(contrast.problem, contrast.winner) for contrast in evidence.contrasts] == [
        ("p1", "A"),
        ("p2", "A"),
    ]
    assert evidence.headline == "A is better than B on each of these 2 problems."
    assert "at least 6, however many seeds" in evidence.caveats[0]


def test_with_enough_problems_each_is_one_block_however_many_seeds_it_has():
    evidence = study_of([[[100] * 10, [100 + lead] * 10] for lead in range(1, 7)]).evidence
    (contrast,) = evidence.contrasts
    assert (contrast.record, contrast.p, contrast.lead.mean) == ((6, 0, 0), 2 / 64, 3.5)
    assert evidence.headline == "A is better than B across these 6 problems."


def test_a_clean_sweep_of_five_seeds_is_too_few_to_tell():
    evidence = study_of([[[100] * 5, range(200, 205)]]).evidence
    assert evidence.headline == "There are too few runs to tell these algorithms apart."
    assert "at least 6 seeds" in evidence.caveats[1]


def test_algorithms_that_always_tie_show_no_difference():
    evidence = study_of([[[cost]] * 3 for cost in range(8)]).evidence
    assert (evidence.omnibus[None].p, {contrast.p for contrast in evidence.contrasts}) == (1, {1})
    assert evidence.headline.startswith("No difference is shown")


def test_equal_algorithms_are_seldom_told_apart():
    rng = np.random.default_rng(0)
    studies = (study_of(rng.uniform(100, 110, (2, 3, 10)).tolist()) for _ in range(60))
    assert sum(any(c.winner for c in study.evidence.contrasts) for study in studies) <= 6


def test_a_failure_takes_its_seed_from_every_algorithm_but_one_that_never_finished_takes_nothing():
    evidence = study_of([[[100, 150], [110, None], [None, None]]]).evidence
    assert {name: gap.mean for name, gap in evidence.gaps.items()} == {"A": 0, "B": 10}
