"""What stands beside the answer: alpha, the warnings, the plots behind a limit, and the files of a job."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from leeside.casefile import checked
from leeside.coupling.case.document import Document
from leeside.errors import InputError
from leeside.planning import job as whole_job
from leeside.planning.limit_plots import convergence_plot, extreme_source, probability_plot
from leeside.planning.limits_file import limit_rows
from leeside.planning.report import blocks, sea_sections, slamming, variations
from leeside.planning.report.answer import LimitsView, headline, limits_figure
from leeside.planning.report.caveats import KINDS, Effect, is_doubted, ranked
from leeside.planning.report.lift_sections import Study
from leeside.planning.report.operational import Alpha
from leeside.planning.study.sweep import _stacked

pytestmark = pytest.mark.filterwarnings("ignore::leeside.errors.LeesideWarning")

ROOT = Path(__file__).parents[3]
ROW = {"tp_s": 8, "heading_deg": 165, "hs_m": 2.0, "hs_low_m": 1.9, "hs_high_m": 2.1, "status": "limit"}
ROW |= {"criterion": "hook load", "phase": "landing", "stage": "landing"}


@pytest.fixture
def figures(monkeypatch):
    """Those that sections make, undrawn."""
    made = []
    monkeypatch.setattr(blocks, "figure_bytes", lambda figure, *_: made.append(figure) or b"")
    return made


def test_the_control_changes_no_input_and_a_decimal_revision_needs_quotes(job):
    assert job.lift.case.document.revision == "2" and "document" not in job.lift.inputs()["lift"]
    for value in (1.10, True, ["A"]):
        with pytest.raises(InputError, match="revision: should be text, in quotes"):
            checked({"revision": value}, Document, "lift.toml")
    with pytest.raises(InputError, match=r"title: .* 200"):
        checked({"title": "x" * 201}, Document, "lift.toml")


def test_without_a_given_alpha_the_most_cautious_table_is_assumed_and_said_to_be():
    assert headline([ROW], Alpha()).replace("\xa0", " ") == (
        "The design limit on Hs is 2.00 m, and the operational limit 1.52 m. That is at Tp 8 s, heading 165°, "
        "where “hook load” in the phase “landing” governs."
    )  # 0.76 in the published table
    assert "one forecast (assumed) and a planned time of up to 12 h (assumed)" in Alpha().words([2.0])
    assert Alpha("two-forecasts", 24).operational(3.0) == 2.35  # 0.785 of 3, rounded down
    assert "may be lower below" in Alpha().words([0.8]) and "may be lower" not in Alpha().words([0.0, 1.2])


def test_the_operational_limit_is_the_product_of_the_numbers_beside_it():
    for alpha in (Alpha(), Alpha("monitoring", 4), Alpha("two-forecasts", 72), Alpha(0.8125)):
        for hs in np.arange(10, 601) / 100:
            assert alpha.operational(hs) == int(round(100 * float(alpha.shown(hs)) * hs, 6)) / 100


def test_an_operation_that_outlasts_the_tables_has_no_operational_limit():
    alpha = Alpha.checked(None, 100)
    assert "operational" not in headline([ROW], alpha) + LimitsView(alpha).grid(blocks.Limits("", [ROW])).lower()
    assert "cannot rest on a forecast" in alpha.words([2.0])


def test_warnings_stand_once_and_the_gravest_first_and_each_says_what_to_do():
    doubt = "for 'hook load', the seeds have a heavier tail than Gumbel's, so the worse of the fit and a count is used."
    given = [
        ("Some records are gaps.", "Weather windows"),
        (f"In 'landing': At Tp 8 s and 165 degrees: {doubt}", ""),
        (f"In 'lift-off': In every cell: {doubt}", ""),
        ("Nobody has seen this one before", ""),
        ("The clearance to the boom is NOT checked. Give crane.boom_heel_m.", ""),
    ]
    found = ranked(given)
    assert [each.effect for each in found] == list(Effect)
    assert [bool(each.advice) for each in found] == [False, True, True, True]
    assert found[2].text == f"In 'landing': At Tp 8 s and 165 degrees; In 'lift-off': In every cell: {doubt}"
    others = {"tp_s": 18}, {"heading_deg": 16}, {"phase": "lowering", "stage": "lowering at 30 m"}
    assert is_doubted(ROW, found) and not any(is_doubted(ROW | other, found) for other in others)
    view, limits = LimitsView(Alpha(), lambda row: is_doubted(row, found)), blocks.Limits("", [ROW, ROW | others[0]])
    assert ["in doubt" in cell for cell in re.findall("<td.*?</td>", view.grid(limits), re.DOTALL)] == [True, False]


def test_a_warning_on_one_period_doubts_its_cells():
    found = ranked([("13% of the energy at Tp 6 s lies outside the periods that are computed.", "")])
    assert [is_doubted(ROW | {"tp_s": tp}, found) for tp in (6, 8, 16)] == [True, False, False]


def test_each_phrase_that_ranks_a_warning_is_still_in_one():
    files = [path for folder in ("bem", "coupling", "planning") for path in (ROOT / folder).rglob("*.py")]
    texts = (path.read_text("utf-8") for path in files if path != ROOT / "planning/report/caveats.py")
    sentences = re.sub(r'"\s*\n\s*f?"', "", "\n".join(texts))  # with the lines of a long string joined
    assert [phrase for phrase in KINDS if phrase not in sentences] == []


def test_one_seeds_value_is_not_drawn_or_named_as_a_fit(job):
    values = 1e3 * np.array([130.0, 130.4, 130.1, 130.9, 130.2, 130.6, 130.3, 130.05, 130.15, 130.5, 130.25, 160.0])
    limits = job.limits.sel(check=["hook load"]).reindex(seed=1 + np.arange(12))
    limits = limits.assign(
        seeds=0 * limits["seeds"] + 12, response=limits["response"].copy(data=np.tile(values, (2, 1, 1, 1)))
    )
    assert extreme_source(limits, 8, 165) == ("Worst seed", 160.0, "kN")
    lines = {line.get_label(): line.get_ydata()[-1] for line in convergence_plot(limits, 8, 165).axes[0].lines}
    gumbel = stats.gumbel_r.ppf(0.95, *stats.gumbel_r.fit(values)) / 1e3
    assert lines.pop("Gumbel fit") == pytest.approx(gumbel, rel=1e-5) and gumbel < 145
    assert lines["Used"] == lines["One seed's value, not a fit"] == 160 and np.isnan(lines["GEV fit"])
    key = [text.get_text() for text in probability_plot(limits, 8, 165).legends[0].texts]
    assert "No GEV fit suits the seeds" in key and any(text.startswith("Worst seed: used") for text in key)


def test_an_impact_peaks_at_its_impulse_over_a_tenth_of_a_second_and_a_slope_passes_whole():
    _, force = slamming.entry_force(np.array([0.0, 1.0, 1.0, 2.0]), np.array([0.0, 0.0, 5e4, 5e4]), 0.3)
    assert force.max() == pytest.approx(0.3 * 5e4 / 0.1, rel=0.002)  # the sum over 40 steps
    _, force = slamming.entry_force(np.array([0.0, 4.0]), np.array([0.0, 8e3]), 2.0)
    assert force.max() == pytest.approx(2.0**2 * 2e3, rel=0.002)


def test_slamming_is_drawn_with_the_flat_bottoms_impact_at_the_winchs_speed(job, figures):
    list(slamming.slamming_curves(Study(job.lift, job.limits)))
    mass, at_winch, in_waves = figures[0].axes
    assert at_winch.get_title("left") == "At the winch's speed, 0.2 m/s" and "impact" in in_waves.get_title("left")
    depth, tonnes = mass.lines[0].get_data()
    assert at_winch.lines[0].get_ydata().max() == pytest.approx(0.2 * tonnes[depth <= 1e-3].max() / 0.1, rel=0.05)


def test_the_raos_are_at_the_studys_headings_and_no_two_intervals_share_a_place(job, figures):
    list(sea_sections.vessel(Study(job.lift, job.limits)))
    assert "165°" in [text.get_text() for text in figures[0].legends[0].texts]
    twice = xr.concat([job.limits, job.limits.assign_coords(heading=[np.pi])], "heading", data_vars="minimal")
    polar, plain = limits_figure(twice).axes
    places = [segment[0, 0] for bars in plain.collections for segment in bars.get_segments()]
    assert not polar.collections and len(places) == 4 and np.diff(sorted(places)).min() > 0.1


def test_the_chart_of_sensitivities_and_its_table_hold_the_stored_changes(job, figures):
    shifts = xr.DataArray([0.12, np.nan, -0.3], {"choice": ["drag halved", "short crests", "long crests"]})
    limits = job.limits.assign(sensitivity=shifts, sensitivity_tp=10.0, sensitivity_heading=np.radians(165))
    _, table = variations.sensitivities(Study(job.lift, limits))
    assert [bar.get_width() for bar in figures[0].axes[0].containers[0]] == [-0.3, 0.12]
    assert [(row[0], row[-1][:5]) for row in table.rows] == [("Long crests", "-0.30"), ("Drag halved", "+0.12")]
    assert f"{job.rows[1]['hs_m']:.2f} m at Tp 10 s" in figures[0].axes[0].get_title("left")


def test_a_sweep_is_drawn_and_listed(job, figures):
    lower = job.limits.assign({name: job.limits[name] / 2 for name in ("hs", "hs_low", "hs_high")})
    sweep = _stacked([job.limits, lower], [{"crane.radius_m": [18, 22.5]}])
    *_, table = variations.swept(sweep, Study(job.lift, job.limits))
    assert [row[0] for row in table.rows] == ["18", "18", "22.5", "22.5"]
    assert [row[3][:4] for row in table.rows] == [f"{row['hs_m']:.2f}" for row in limit_rows(sweep)]
    lowest = float(job.limits["hs"].min())
    assert figures[0].axes[0].lines[0].get_xydata().tolist() == [[lowest, 0], [lowest / 2, 1]]


@pytest.fixture
def again(job, tmp_path, monkeypatch):
    """The job's folder, for a second run that finds other limits."""
    monkeypatch.setattr(whole_job, "load_lift", lambda *_, **__: job.lift)
    monkeypatch.setattr(whole_job, "find_limits", lambda *_, **__: job.limits.assign(hs=0 * job.limits["hs"] + 0.11))
    return Path(shutil.copytree(job.results, tmp_path / "results"))


def test_a_job_that_is_stopped_in_its_report_leaves_no_old_report(job, again, monkeypatch):
    def stop(*_, **__):
        raise KeyboardInterrupt

    (again / "report.pdf").write_bytes(b"old")
    monkeypatch.setattr(whole_job, "write_report", stop)
    with pytest.raises(KeyboardInterrupt):
        whole_job.run_job(job.lift.path, again)
    assert ",0.11," in (again / "limits.csv").read_text() and not list(again.glob("report.*"))


def test_a_file_that_is_open_elsewhere_is_named_and_the_rest_is_written(job, again, monkeypatch):
    def held_open(change):
        def unless_held(path, *others, **options):
            if any(Path(each).name == "limits.csv" for each in (path, *others)):
                raise PermissionError(13, "Permission denied")
            return change(path, *others, **options)

        return unless_held

    for name in ("unlink", "replace"):
        monkeypatch.setattr(Path, name, held_open(getattr(Path, name)))
    monkeypatch.setattr(whole_job, "write_report", lambda lift, limits, path, **_: path.write_text("new"))
    with pytest.raises(InputError, match=r"limits\.csv: cannot be written.*\nThe other results are written"):
        whole_job.run_job(job.lift.path, again)
    assert (again / "report.html").read_text() == "new"
