"""`leeside new`, `leeside simulate` and `leeside modes`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from leeside.cli.options import AsJson, LiftPath, Overrides, PhaseName, Workers
from leeside.cli.output import print_json, print_table, progress_bars
from leeside.cli.startup import may_read_spectra, quick_imports
from leeside.errors import InputError
from leeside.files import check_output

_IN_THOUSANDS = "kN", "kN_s", "kPa"


def _rows(result: Any, dimension: str, **columns: Any) -> list[dict[str, Any]]:
    """A row for each name along a dimension, if the result has it. A key may end in kN, kN_s or kPa."""
    return [
        {dimension: str(name)}
        | {key: float(each[index]) / (1e3 if key.endswith(_IN_THOUSANDS) else 1) for key, each in columns.items()}
        for index, name in enumerate(result.get(dimension, ()))
    ]


def _greatest(result: Any, dimension: str, **variables: str) -> list[dict[str, Any]]:
    """The same, of each variable's greatest value in any seed."""
    return _rows(result, dimension, **{key: result[of].max(axis=0) for key, of in variables.items() if of in result})


def _lines(result: Any) -> list[dict[str, Any]]:
    static, greatest = result["static_line_tension"], result["max_line_tension"].max(axis=0)
    daf = [most / rest if rest > 0 else math.nan for most, rest in zip(greatest, static, strict=True)]
    return _rows(
        result, "line", static_kN=static, max_kN=greatest, min_kN=result["min_line_tension"].min(axis=0), daf=daf
    )


def _print_rows(title: str, header: list[str], rows: list[dict[str, Any]]) -> None:
    def cell(key: str, value: Any) -> str:
        return (
            value
            if isinstance(value, str)
            else f"{value:.{0 if key.endswith(_IN_THOUSANDS) else 3}f}".replace("nan", "")
        )

    if rows:
        print_table(title, header, [[cell(*entry) for entry in row.items()] for row in rows])


def _runs(result: Any) -> list[dict[str, Any]]:
    """Each seed's extreme tensions, and the DAF of the first wire."""
    static, keys = float(result["static_line_tension"][0]), ("max_wire", "min_wire", "min_sling")
    return [
        {"seed": int(seed)}
        | {f"{key}_kN": float(result[f"{key}_tension"][index]) / 1e3 for key in keys}
        | {"daf": float(result["max_wire_tension"][index]) / static if static else math.nan}
        for index, seed in enumerate(result["seed"])
    ]


def _responses(result: Any) -> list[dict[str, Any]]:
    """The extremes over all seeds of the angles, the clearances, the compensator and the contact."""
    from leeside.coupling.series_channels import ENTRIES, variable_name
    from leeside.coupling.series_file import shown_unit

    rows = []
    for quantity, entry in ENTRIES.items():
        for extreme in entry.extremes:
            if (array := result.variables.get(f"{extreme}_{variable_name(quantity)}")) is not None:
                unit, factor = shown_unit(array.attrs["units"])
                values = (array.values.min if extreme == "min" else array.values.max)(axis=0).reshape(-1)
                rows += [
                    {"response": quantity, "of": str(name), "extreme": extreme, "value": factor * value, "unit": unit}
                    for name, value in zip(result[entry.over] if entry.over else [""], values, strict=True)
                ]
    return rows


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it into.")],
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="template: 263 t on suction anchors. manifold: 190 t on a mudmat. spool: 45 m under a spreader bar. "
            "deployment: a pile from deck to seabed.",
        ),
    ] = "template",
    as_json: AsJson = False,
) -> None:
    """Write an example to start from: a vessel, a payload and a lift."""
    from leeside.coupling.example import write_example

    lift = write_example(folder, example)
    if as_json:
        print_json({"lift": str(lift)})
    else:
        print(f"Wrote the example. Next: leeside run {lift} -o {folder / 'results'}")
        print(f"To compare its three vessels: leeside fleet {folder} --lift {lift}")


def simulate(
    lift: LiftPath,
    phase: PhaseName = None,
    seeds: Annotated[int | None, typer.Option(min=1, help="How many. Default: the lift file's.")] = None,
    first_seed: Annotated[int, typer.Option(min=0, help="The number of the first seed.")] = 1,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the series as .nc or .csv.")] = None,
    part_forces: Annotated[
        bool, typer.Option("--part-forces", help="Write the water's force on each part too.")
    ] = False,
    workers: Workers = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Simulate the lift in one sea state."""
    with quick_imports(dask=may_read_spectra(lift, overrides)):
        from leeside.coupling import series
        from leeside.coupling.lift import load_lift
        from leeside.coupling.series_file import SERIES_SUFFIXES, check_series_output, write_series

    if output is not None:
        check_output(output, SERIES_SUFFIXES)
    elif part_forces:
        raise InputError("--part-forces needs a file for the series: give -o")
    with progress_bars() as progress:
        loaded = load_lift(lift, overrides or (), progress=progress).phase(phase)
        loaded.check_output(output)
        if output is not None:
            check_series_output(output, *series.series_size(loaded, seeds, part_forces))
        chosen = series.chosen_seeds(loaded, seeds, first_seed, output is not None, part_forces)
        result = series.simulated(loaded, chosen, output is not None, part_forces, workers, progress)
    if output is not None:
        write_series(result.dataset(), output)
    runs, lines, responses = _runs(result), _lines(result), _responses(result)
    bars = _greatest(result, "spreader", max_compression_kN="max_compression")
    slams = {"slamming_kN": "slamming_force", "impulse_kN_s": "slamming_impulse", "impact_speed_m_s": "impact_speed"}
    parts = [part for part in _greatest(result, "part", **slams) if part["impact_speed_m_s"] > 0]
    roofs = _greatest(result, "anchor", roof_pressure_kPa="max_roof_pressure", roof_suction_kPa="max_roof_suction")
    if as_json:
        tables = {"lines": lines, "spreaders": bars, "parts": parts, "anchors": roofs, "responses": responses}
        print_json({"runs": runs, **tables, "vessel": loaded.vessel_in_words})
        return
    rows = [[f"{value:.{3 if key == 'daf' else 0}f}" for key, value in run.items()] for run in runs]
    title = ": ".join(filter(None, [loaded.case.name, loaded.phase_name]))
    print(loaded.vessel_in_words)
    print_table(title, ["Seed", "Max wire (kN)", "Min wire (kN)", "Min sling (kN)", "DAF"], rows)
    _print_rows("Each line, over all seeds", ["Line", "Static (kN)", "Max (kN)", "Min (kN)", "DAF"], lines)
    print("The DAF is the greatest tension over the greatest in still water. No weight or skew factor is applied.")
    _print_rows("Each spreader, over all seeds", ["Spreader", "Max compression (kN)"], bars)
    hardest = sorted(parts, key=lambda part: -part["slamming_kN"])[:8]
    header = ["Part", "Force (kN)", "Impulse (kN s)", "Speed (m/s)"]
    _print_rows("The hardest slammed parts, over all seeds", header, hardest)
    _print_rows("Under each roof, over all seeds", ["Anchor", "Pressure (kPa)", "Suction (kPa)"], roofs)
    shown = [
        {**row, "value": f"{row['value']:.{2 if row['unit'] in ('m', 'm/s', 'deg') else 0}f}"} for row in responses
    ]
    _print_rows("Other responses, over all seeds", ["Response", "Of", "Extreme", "Value", "Unit"], shown)


def modes(
    lift: LiftPath,
    phase: PhaseName = None,
    submergence: Annotated[
        list[float] | None,
        typer.Option(metavar="M", help="Depth of the payload's lowest point. Repeatable. Default: air to under water."),
    ] = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Static equilibrium and natural periods of the coupled system."""
    with quick_imports(dask=may_read_spectra(lift, overrides)):
        from leeside.coupling.lift import load_lift
        from leeside.coupling.periods import natural_periods
        from leeside.hydro_db.contents import Contents

    with progress_bars() as progress:
        loaded = load_lift(lift, overrides or (), progress=progress)
        result = Contents.of(natural_periods(loaded, submergence or None, phase=phase))
    if not as_json:
        print(loaded.vessel_in_words)
        if loaded.case.sea.current_m_s or loaded.case.sea.current_profile:
            print("The tensions under water include the current's drag.")
    positions = []
    for index, depth in enumerate(result["submergence"]):
        at = result.picked(submergence=index)
        wire, slings = float(at["wire_tension"]) / 1e3, at["sling_tension"] / 1e3
        pairs = zip(at["period"], map(str, at["dominant"]), strict=True)
        found = [(period, motions) for period, motions in pairs if motions]
        listed = [{"period_s": period, "dominant": motions} for period, motions in found]
        lines, bars = (
            _rows(at, "line", tension_kN=at["line_tension"], length_m=at["line_length"]),
            _rows(at, "spreader", compression_kN=at.get("compression")),
        )
        tensions = {"wire_kN": wire, "sling_kN": slings, "lines": lines, "spreaders": bars}
        positions.append({"submergence_m": depth, **tensions, "modes": listed})
        if not as_json:
            title = f"Submergence {depth:g} m: wire {wire:.0f} kN, slings {slings.min():.0f} to {slings.max():.0f} kN"
            print_table(title, ["Period (s)", "Dominant motions"], [(f"{period:.2f}", name) for period, name in found])
            _print_rows("Each line", ["Line", "Tension (kN)", "Unstretched length (m)"], lines)
            _print_rows("Each spreader", ["Spreader", "Compression (kN)"], bars)
    if as_json:
        print_json({"positions": positions, "vessel": loaded.vessel_in_words})


COMMANDS = new, simulate, modes
