"""`leeside run`."""

from pathlib import Path
from typing import Annotated

import typer

from leeside.cli.limits_commands import Fresh, NoSensitivity, Scheduler, Sweeps, show_limits
from leeside.cli.options import AsJson, LiftPath, Overrides, Workers
from leeside.cli.output import progress_bars
from leeside.cli.startup import may_read_spectra, quick_imports
from leeside.cli.weather_options import Hours, NoReturn, PhaseHours, PlannedHours, operation_plan
from leeside.errors import InputError


def run(
    lift: LiftPath,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")],
    hindcast: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add weather windows from this hindcast or forecast.")
    ] = None,
    hours: Hours = None,
    planned_hours: PlannedHours = None,
    phase: PhaseHours = None,
    no_return: NoReturn = None,
    alpha: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE|LEVEL",
            help="The share of the design limit that a forecast may reach, or a forecast's level as in `windows`. "
            "Default: one-forecast for the operational limits, and 1 for the windows.",
        ),
    ] = None,
    sweeps: Sweeps = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="Print report.pdf too, with Chrome, Edge or Chromium.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    fresh: Fresh = False,
    no_sensitivity: NoSensitivity = False,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """The whole job: databases, limits and a report."""
    changes = [*(overrides or ()), *(sweeps or ())]
    with quick_imports(dask=bool(scheduler or hindcast) or may_read_spectra(lift, changes)):
        from leeside.coupling.head_start import head_start
        from leeside.planning.job import HindcastNeedsArguments, run_job
        from leeside.planning.study.sweep import parse_sweeps

    try:
        with head_start(workers), progress_bars() as progress:
            result = run_job(
                lift,
                output,
                overrides=overrides or (),
                hindcast=hindcast,
                **operation_plan(hours, planned_hours, phase, no_return, alpha),
                sweeps=parse_sweeps(sweeps or ()),
                pdf=pdf,
                workers=workers,
                scheduler=scheduler,
                resume=not fresh,
                sensitivity=not no_sensitivity,
                progress=progress,
            )
    except HindcastNeedsArguments as error:
        hint = "That flag belongs to `leeside windows`, which takes limits.nc from a run without --hindcast."
        raise InputError(f"{error} ({hint})") from None
    show_limits(result, as_json)
    if not as_json:
        print(f"Report: {output / 'report.html'}{' and report.pdf' * pdf}, with its tables in report.xlsx")


COMMANDS = (run,)
