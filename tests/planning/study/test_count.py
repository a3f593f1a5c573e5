import numpy as np
import pytest
from scipy import stats

from leeside.planning.study.bounds import Bound
from leeside.planning.study.count import CountedCell
from leeside.planning.study.cuts import CUTS
from leeside.planning.study.ranks import fewest_seeds, ranks
from leeside.planning.study.result import FAILED_RUN
from leeside.planning.study.sampling import Sampling
from studies import script

COVERAGE = script("benchmarks/interval_coverage.py")
LOAD, SLACK = Bound("load", "N", True, 11.0, 10.0), Bound("slack", "N", False, 0.01, 10.0, 0.0)
CRITICAL = stats.weibull_min(5, scale=4).rvs((2, 1001), random_state=1)  # each seed's own Hs, for two criteria


def counted(response, bounds=(LOAD,), seeds=200, cap=6.0, earliest_cut=1.0, may_screen=False, **sampling):
    cell = CountedCell(
        bounds,
        lambda tasks: map(response, tasks),
        Sampling("count", seeds, seeds)._replace(**sampling),
        cap,
        earliest_cut=earliest_cut,
        may_screen=may_screen,
    )
    return cell.result()


def exact(critical):
    """Of 200: the binomial's ranks 5 and 15.8, and 201/20 between them."""
    ordered = np.sort(critical[1:201])
    return [ordered[4], 0.95 * ordered[9] + 0.05 * ordered[10], 0.18 * ordered[14] + 0.82 * ordered[15]]


def ends(cell):
    return [cell.hs_low, cell.hs, cell.hs_high]


def test_ranks_are_the_published_ones():
    """Wilks: 59, 93 and 124 runs make the worst, the second and the third a bound of 95/95."""
    assert [fewest_seeds(0.95), fewest_seeds(0.99)] == [59, 299]
    assert [ranks(count, 0.95).severe for count in (58, 59, 92, 93, 123, 124)] == [0, 1, 1, 2, 2, 3]
    below = stats.binom(200, 0.05).cdf([14, 15])  # the chances that the 15th and the 16th worst are milder
    assert ranks(200, 0.95) == pytest.approx((5, 10.05, 15 + (0.95 - below[0]) / np.ptp(below)))


@pytest.mark.parametrize("scale", [0.2, 1.0, 1.6])
@pytest.mark.parametrize("power", [0.6, 1.0, 3.0])
def test_it_finds_the_seeds_that_a_search_of_every_seed_would(scale, power):
    """Within 1.5% for the trials' nearness, and a centimetre for rounding."""
    cell = counted(lambda task: np.array([10 + (task.hs / scale / CRITICAL[0, task.seed]) ** power]))
    assert ends(cell) == pytest.approx(exact(scale * CRITICAL[0]), abs=0.01 + 0.015 * cell.hs)
    assert cell.realisations < 1.5 * 200
    assert LOAD.usage(cell.extremes[0]) == pytest.approx(1, abs=0.06)


def test_a_response_that_jumps_or_goes_slack_is_bisected():
    """To half of the narrowest bracket."""
    jump = counted(lambda task: np.array([10.4 + 3 * (task.hs > CRITICAL[0, task.seed])]))
    slack = counted(lambda task: np.array([max(10 - 9.99 * task.hs / CRITICAL[0, task.seed], 0)]), [SLACK])
    for cell in jump, slack:
        assert ends(cell) == pytest.approx(exact(CRITICAL[0]), rel=0.03)


def test_the_probability_can_hold_for_all_criteria_together():
    def response(task):
        return 10 + task.hs / CRITICAL[:, task.seed]

    alone, together = (counted(response, [LOAD, LOAD], is_joint=is_joint) for is_joint in (False, True))
    assert alone.hs == pytest.approx(min(exact(own)[1] for own in CRITICAL), rel=0.015)
    assert alone.joint_rate == pytest.approx(np.mean(CRITICAL.min(axis=0)[1:201] < alone.hs), abs=0.006)
    assert ends(together) == pytest.approx(exact(CRITICAL.min(axis=0)), rel=0.02)


def test_seeds_are_added_until_the_precision_is_met_or_said_to_be_missed():
    def response(task):
        return np.array([10 + task.hs / CRITICAL[0, task.seed]])

    cell = counted(response, seeds=59, most_seeds=1000, precision=0.08)
    assert cell.hs_high - cell.hs_low <= 0.16 * cell.hs
    assert cell.samples.shape[1] > 59
    assert "still" in counted(response, seeds=59, most_seeds=100, precision=0.02).caveats[0]


@pytest.mark.parametrize(("precision", "probability", "seeds"), [(0.05, 0.95, 320), (0.1, 0.95, 80), (0.05, 0.9, 160)])
def test_seeds_that_lie_close_together_do_not_end_a_study_early(precision, probability, seeds):
    def response(task):
        return np.array([10 + task.hs / (2 + CRITICAL[0, task.seed] / 30)])

    cell = counted(response, seeds=59, most_seeds=1000, precision=precision, probability=probability)
    assert cell.samples.shape[1] == seeds


@pytest.mark.parametrize(("width", "seeds"), [(0.2, 320), (0.4, 80), (1.0, 59)])
def test_a_width_takes_as_many_seeds_as_the_same_precision(width, seeds):
    def response(task):
        return np.array([10 + task.hs / (2.002 + CRITICAL[0, task.seed] / 700)])  # a limit of 2.00 m

    assert counted(response, seeds=59, most_seeds=1000, width=width).samples.shape[1] == seeds


def test_a_run_without_a_result_counts_as_broken():
    def response(task):
        return f"seed {task.seed} diverged" if task.hs > CRITICAL[0, task.seed] else np.array([10 + task.hs / 9])

    cell = counted(response)
    assert ends(cell) == pytest.approx(exact(CRITICAL[0]), rel=0.03)
    assert (cell.governing, "diverged" in cell.caveats[0]) == (FAILED_RUN, True)
    assert ends(counted(lambda task: "diverged")) == [0, 0, 0]


def test_a_limit_beyond_either_end_is_marked():
    calm = counted(lambda task: np.array([10 + task.hs / 99]), seeds=59, most_seeds=1000, precision=0.05, cap=3.0)
    assert (calm.status, *ends(calm), calm.samples.shape[1]) == ("capped", 3, 3, 3, 59)
    assert counted(lambda task: np.array([12.0])).status == "none"


@pytest.mark.parametrize(("late", "share"), [(0.3, 0.4), (1.2, 1.0)])
def test_runs_are_stopped_early_only_if_their_rest_is_quiet(late, share):
    """The first criterion peaks at 0.38 of the run, and the second at its very end."""

    def response(task):
        early, end = task.hs / CRITICAL[:, task.seed] * [1, late]
        whole = [early, end * (task.share == 1)]
        return 10 + np.array([whole, *([early * (cut < 0.38), end] for cut in CUTS)] if task.cuts else whole)

    cell = counted(response, [LOAD, LOAD], earliest_cut=0)
    assert cell.run_share == share
    assert cell.hs == pytest.approx(min(exact(CRITICAL[0])[1], exact(CRITICAL[1] / late)[1]), rel=0.015)
    assert LOAD.usage(cell.extremes[1]) > 0.7 * min(late, 1)  # what was cut off still shows in its margin


def test_no_run_is_stopped_before_its_last_face_is_under_water():
    def response(task):
        return 10 + task.hs / CRITICAL[0, task.seed] * np.array([[1], *[[0]] * len(CUTS)] if task.cuts else [1])

    assert [counted(response, earliest_cut=share).run_share for share in (0, 0.42, 0.9)] == [0.3, 0.45, 1]


def test_a_late_peak_that_the_first_seeds_lack_is_still_counted():
    """It shows first in the thirtieth, which is run whole, when the watched seeds have been stopped before it."""

    def response(task):
        late = task.hs / CRITICAL[1, task.seed] * (task.seed > 20) * (task.share > 0.55)
        return 10 + np.array([[late], *([late * (cut < 0.55)] for cut in CUTS)] if task.cuts else [late])

    cell = counted(response, earliest_cut=0)
    assert cell.run_share >= 0.6
    assert cell.hs == pytest.approx(exact(np.where(np.arange(1001) > 20, CRITICAL[1], 99))[1], rel=0.015)


@pytest.mark.parametrize(
    ("bias", "scatter", "most_true_runs"), [(1, 0.02, 70), (1.2, 0.02, 100), (0.8, 0.05, 220), (1, 0.5, 400)]
)
def test_rough_runs_spare_true_ones_as_far_as_they_are_good_and_change_no_limit(bias, scatter, most_true_runs):
    errors, tasks = bias * np.exp(scatter * np.random.default_rng(2).standard_normal(1001)), []

    def response(task):
        tasks.append(task)
        return np.array([10 + task.hs / CRITICAL[0, task.seed] * (errors[task.seed] if task.is_rough else 1)])

    cell = counted(response, may_screen=True)
    assert ends(cell) == pytest.approx(exact(CRITICAL[0]), abs=0.01 + 0.015 * cell.hs)  # as without them
    assert sum(not task.is_rough for task in tasks) < most_true_runs
    stored = (cell.samples[0] - 10) / (cell.sample_hs / CRITICAL[0, 1:201])
    assert np.median(stored) == pytest.approx(1, abs=0.05)  # the bias is taken out


def test_a_criterion_that_rough_runs_put_far_from_its_limit_is_found_to_govern():
    def response(task):
        return 10 + task.hs / CRITICAL[:, task.seed] * [0.1, 0.2 if task.is_rough else 1]

    cell = counted(response, [LOAD, LOAD], may_screen=True)
    assert (cell.governing, cell.hs) == (1, pytest.approx(exact(CRITICAL[1])[1], rel=0.015))


def test_a_rough_run_that_fails_decides_nothing():
    def response(task):
        return "diverged" if task.is_rough else np.array([10 + task.hs / CRITICAL[0, task.seed]])

    cell = counted(response, may_screen=True)
    assert ends(cell) == pytest.approx(exact(CRITICAL[0]), rel=0.02)
    assert (cell.governing, cell.caveats) == (0, ())


@pytest.mark.parametrize("name", ["bounded tail", "100 seeds"])
def test_intervals_cover_the_true_limit(name):
    above, below = COVERAGE["misses"]([COVERAGE["study"](COVERAGE["SCENARIOS"][name], n) for n in range(80)])
    assert max(above, below) < 0.125  # 5%, and three standard errors of 80 studies
