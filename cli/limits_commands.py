"""`leeside limits`."""

from itertools import groupby, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from leeside.cli.options import AsJson, LiftPath, Overrides, PhaseName, Workers
from leeside.cli.output import print_json, print_table, progress_bars
from leeside.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the seeds on this Dask scheduler, as in tcp://HOST:8786.")
]
Fresh = Annotated[bool, typer.Option("--fresh", help="Compute every cell, even those that an earlier run finished.")]
NoSensitivity = Annotated[
    bool, typer.Option("--no-sensitivity", help="Do not find the lowest limit again for other modelling choices.")
]
Sweeps = Annotated[
    list[str] | None,
    typer.Option("--sweep", metavar="TABLE.KEY=A,B,C", help="Find the limits for each of these values. Repeatable."),
]


def show_limits(result: "xr.Dataset", as_json: bool) -> None:
    from leeside.planning.limits_file import limit_rows, phase_rows, sensitivity_rows

    rows, phases, shifts = limit_rows(result), phase_rows(result), sensitivity_rows(result)
    if as_json:
        print_json(
            {"limits": rows} | ({"phases": phases} if phases else {}) | ({"sensitivity": shifts} if shifts else {})
        )
        return
    swept = list(takewhile("tp_s".__ne__, rows[0]))

    def variant(row: dict[str, Any]) -> str:
        return "".join(f", {key} = {row[key]}" for key in swept)

    for title, table in groupby(phases, lambda row: f"Phase '{row['phase']}'{variant(row)}"):
        own = list(table)
        _print_limits(title, own, "Held at" if own[0]["stage"] != own[0]["phase"] else None)
    whole = "Allowable sea states" + " of the whole operation" * bool(phases)
    for title, table in groupby(rows, lambda row: whole + variant(row)):
        _print_limits(title, list(table), "Phase" if phases else None)
    for (phase, tp, heading), table in groupby(shifts, lambda row: (row.get("phase"), row["tp_s"], row["heading_deg"])):
        title = f"What moves the limit{f' of {phase!r}' if phase else ''} at Tp {tp:g} s and {heading:g} degrees"
        print_table(
            title, ["Choice", "Change in Hs (m)"], [(row["choice"], f"{row['change_m']:+.2f}") for row in table]
        )


def _print_limits(title: str, rows: list[dict[str, Any]], stage_column: str | None) -> None:
    from leeside.planning.limits_file import vessel_of

    seeds_vary = len({row["seeds"] for row in rows}) > 1

    def stage(row: dict[str, Any]) -> str:
        return str(row["stage"] if stage_column == "Phase" else row["stage"].rpartition(" at ")[2])

    lines = [
        (
            f"{row['tp_s']:g}",
            f"{row['heading_deg']:g}",
            f"{row['hs_m']:.2f}",
            f"{row['hs_low_m']:.2f} to {row['hs_high_m']:.2f}",
            *([stage(row)] if stage_column else []),
            row["criterion"] + ("" if row["case"] == "nominal" else f" ({row['case']})"),
            row["status"],
            *[str(row["seeds"])] * seeds_vary,
            f"{row['joint_rate']:.0%}",
        )
        for row in rows
    ]
    header = [
        "Tp (s)",
        "Heading",
        "Hs (m)",
        "90% interval",
        stage_column,
        "Criterion",
        "Status",
        *["Seeds"] * seeds_vary,
        "Any broken",
    ]
    print_table(f"{title}\n{vessel_of(rows[0])}".strip(), list(filter(None, header)), lines)


def _save_plots(result: "xr.Dataset", folder: Path) -> None:
    from leeside.planning.limit_plots import convergence_plot, probability_plot
    from leeside.planning.limits_file import limit_rows
    from leeside.plots import save_figure

    for row in limit_rows(result):
        tp, heading = row["tp_s"], row["heading_deg"]
        for name, plot in (("probability", probability_plot), ("convergence", convergence_plot)) * bool(row["seeds"]):
            save_figure(plot(result, tp, heading), folder / f"{name}_{tp:g}s_{heading:g}deg.png")


def limits(
    lift: LiftPath,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the limits as .nc or .csv.")] = None,
    sweeps: Sweeps = None,
    plots: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each cell's probability and convergence plots here.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    phase: PhaseName = None,
    fresh: Fresh = False,
    no_sensitivity: NoSensitivity = False,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Find the allowable Hs for each Tp and heading."""
    from leeside.coupling.head_start import head_start
    from leeside.coupling.lift import load_lift
    from leeside.planning.limits import find_limits
    from leeside.planning.limits_file import check_limits_path, write_limits
    from leeside.planning.study.sweep import parse_sweeps, sweep_limits

    if output is not None:
        check_limits_path(output)
    if plots is not None and (sweeps or plots.is_file()):
        raise InputError(f"--plots {plots}: takes a folder, and draws one table, so it does not go with --sweep")
    if sweeps and phase is not None:
        raise InputError("--phase does not go with --sweep. A phase that a sweep leaves alone is computed only once")
    with head_start(workers), progress_bars() as progress:
        how: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "resume": not fresh, "progress": progress}
        if sweeps:
            result = sweep_limits(lift, parse_sweeps(sweeps), overrides or (), output=output, **how)
        else:
            loaded = load_lift(lift, overrides or (), for_limits=True, progress=progress)
            loaded.check_output(output)
            result = find_limits(loaded if phase is None else loaded.only(phase), sensitivity=not no_sensitivity, **how)
    show_limits(result, as_json)
    if output is not None:
        write_limits(result, output)
    if plots is not None:
        _save_plots(result, plots)


COMMANDS = (limits,)
