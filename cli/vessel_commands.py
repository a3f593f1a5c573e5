"""`leeside vessel`, `leeside inspect` and `leeside field`."""

import cmath
import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from leeside.cli.options import AsJson, Overrides, numbers_of
from leeside.cli.output import print_json, print_table, progress_bars
from leeside.cli.startup import quick_imports


class Engine(StrEnum):
    fast = "fast"
    stock = "stock"


def vessel(
    vessel_file: Annotated[Path, typer.Argument(metavar="VESSEL", help="A vessel file.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The database to write, V.nc.")],
    engine: Annotated[Engine, typer.Option(help="Leeside's own engine, or Capytaine's as a check.")] = Engine.fast,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Build a vessel database from a mesh. --set condition=NAME chooses a loading condition."""
    with quick_imports(dask=False):
        from leeside.coupling.vessel_file import vessel_database
        from leeside.hydro_db.particulars import Particulars

    with progress_bars() as progress:
        database = vessel_database(vessel_file, output, overrides or (), engine.value, progress).contents
    summary = {
        "database": str(output),
        "engine": database.attrs["engine"],
        "frequencies": len(database["omega"]),
        "volume_m3": float(database["displaced_volume"]),
        "gm_m": float(database["metacentric_height"]),
        "roll_period_s": float(database["roll_period"]),
        "checks_passed": bool(database["check_passed"].all()) if "check_passed" in database else None,
    }
    if as_json:
        print_json(summary)
    else:
        rows = [(key, f"{value:.6g}" if isinstance(value, float) else str(value)) for key, value in summary.items()]
        print_table(Particulars.of(database).in_words(), ["Item", "Value"], rows)


def inspect(
    database: Annotated[Path, typer.Argument(metavar="V.nc", help="A vessel database, built or imported.")],
    other: Annotated[
        Path | None, typer.Argument(metavar="[OTHER.nc]", help="A second one, to compare with it and draw over it.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also draw it, as .html, .pdf, or a set of .png or .svg.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show a vessel database's checks, and plot its mesh, coefficients, RAOs and retardation functions."""
    from leeside.hydro_db.particulars import Particulars
    from leeside.planning.inspection import CHECK_COLUMNS, GAP_COLUMNS, inspect_vessel

    inspection, written = inspect_vessel(database, other), []
    if output is not None:
        from leeside.planning.inspection_files import write_inspection

        written = write_inspection(inspection, output)
    if as_json:
        checks = [
            {
                "name": check.name,
                "value": check.value,
                "limit": check.limit,
                "period_s": check.period,
                "passed": None if check.value is None else not check.failed,
            }
            for check in inspection.checks
        ]
        results = {"passed": inspection.passed, "checks": checks, "warnings": inspection.warnings, "files": written}
        if (second := inspection.other) is not None:
            results["other"] = {"name": second.database.name, **second.facts, "passed": second.passed}
            results["rao_gaps"] = inspection.rao_gaps
        print_json({"name": inspection.database.name, **inspection.facts, **results})
        return
    title = Particulars.of(inspection.database.dataset).in_words()
    print_table(title, ["Item", *(inspection.names if other else ["Value"])], inspection.fact_rows())
    print_table(f"Checks of {inspection.names[0]}" if other else "Checks", CHECK_COLUMNS, inspection.check_rows())
    if inspection.rao_gaps:
        print_table("RAOs compared", GAP_COLUMNS, inspection.gap_rows())
    print(f"Plots: {', '.join(map(str, written))}" if written else "For the plots, add -o vessel.html")


def field(
    database: Annotated[Path, typer.Argument(metavar="V.nc", help="A vessel database.")],
    at: Annotated[str, typer.Option(metavar="X,Y,Z", help="The point in m, at or under the surface.")],
    period: Annotated[float, typer.Option(metavar="S", help="The wave's period.")],
    heading: Annotated[float, typer.Option(metavar="DEG", help="Where the wave travels to. 180 is head sea.")],
    fixed: Annotated[bool, typer.Option("--fixed", help="Hold the vessel still.")] = False,
    as_json: AsJson = False,
) -> None:
    """The disturbed wave at a point, per metre of amplitude."""
    import numpy as np

    from leeside.bem.field import disturbed_wave

    wave = disturbed_wave(database, np.array([numbers_of("--at", at, "X,Y,Z", (3,))]), period, heading, fixed=fixed)
    values = {name: wave[name].to_numpy()[0] for name in ("elevation", "pressure_head", "velocity", "acceleration")}
    if as_json:
        print_json(values)
        return
    named = {"Elevation (m)": values["elevation"], "Pressure head (m)": values["pressure_head"]}
    for name, unit in (("velocity", "m/s"), ("acceleration", "m/s2")):
        named |= {f"{name.title()} {axis} ({unit})": value for axis, value in zip("xyz", values[name], strict=True)}
    rows = [
        (name, f"{abs(value):.4f}", f"{math.degrees(cmath.phase(value)):.1f}")
        for name, value in named.items()
        if not cmath.isnan(value)
    ]
    print_table(f"At ({at}) m, {period:g} s, {heading:g} degrees", ["Quantity", "Amplitude", "Lag (deg)"], rows)


COMMANDS = vessel, inspect, field
