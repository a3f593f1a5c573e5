"""Vessel databases from and to the files of other programs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr

from leeside.changes import Changes, as_overrides
from leeside.coupling.convert.database import imported_dataset
from leeside.coupling.convert.prescribed import prescribed_database, read_raos
from leeside.coupling.convert.settings import Settings
from leeside.dict_cases import Case, case_file
from leeside.errors import InputError, warn
from leeside.files import StrPath, check_output
from leeside.hydro_db.exchange.coefficients import Coefficients
from leeside.hydro_db.exchange.formats import NETCDF, ORCAFLEX, WAMIT, read_run
from leeside.hydro_db.exchange.orcaflex_write import check_orcaflex_output, write_orcaflex
from leeside.hydro_db.exchange.wamit_write import check_wamit_output, write_wamit
from leeside.hydro_db.netcdf import write_dataset
from leeside.hydro_db.vessel import VesselDatabase


@dataclass(frozen=True, eq=False)
class Conversion:
    """The vessel's database, and the files that were read and written."""

    dataset: xr.Dataset
    read: tuple[Path, ...]
    written: tuple[Path, ...]


def convert_vessel(
    source: StrPath, output: StrPath, *, settings: Case | None = None, overrides: Changes = ()
) -> Conversion:
    """Import another program's results as a vessel database, or export a database.

    Displacement RAOs alone, also from a spreadsheet, give a vessel with prescribed motion.

    Parameters
    ----------
    source : path
        A file of WAMIT, AQWA, Capytaine, OrcaFlex or Leeside, or the folder of a run of Nemoh or HAMS.
    output : path
        A database (.nc), WAMIT's files (.1) or an OrcaFlex vessel type (.yml).
    settings : path or dict, optional
        The settings of an import: `[loading]`, `[water]`, `[source]` and `[raos]`.
    overrides : dict or list of str
        Changes to the settings, as `{"water.depth_m": 300}` or `["water.depth_m=300"]`.

    Returns
    -------
    Conversion
        The database as `dataset`, in SI units and radians, and the files that were `read` and `written`.
    """
    source, output = Path(source), Path(output)
    settings, overrides = None if settings is None else case_file(settings, "settings"), as_overrides(overrides)
    options, suffix = Settings(settings, overrides, source), output.suffix.lower()
    raos = read_raos(source, options.read())
    run = None if raos else read_run(source, options.read().hints())
    files = (*raos.files, *filter(None, [options.read().raos.hull])) if raos else run.files if run else (source,)
    _check_output(output, files)
    if raos is not None:
        database = prescribed_database(raos, options.read())
    elif run is not None:
        database = _imported(run, options)
    elif settings or overrides or suffix in NETCDF:
        raise InputError(
            f"{source}: is a Leeside database already, and can only be exported as it is, to .1 or .yml. "
            "For another loading, change its vessel file or import it again."
        )
    else:
        database = VesselDatabase.open(source)
    if database.is_prescribed and suffix not in NETCDF:
        raise InputError(f"{source}: gives RAOs alone, which can only be written as a database, .nc")
    for message in database.warnings:
        warn(message)
    if suffix in NETCDF:
        write_dataset(database.dataset, output)
        return Conversion(database.dataset, files, (output,))
    return Conversion(
        database.dataset, files, (write_orcaflex if suffix in ORCAFLEX else write_wamit)(database, output)
    )


def _check_output(output: Path, inputs: Sequence[Path]) -> None:
    suffix = output.suffix.lower()
    check_output(output, (".nc", *ORCAFLEX, ".1", ".3", ".4", ".hst"), inputs)
    if suffix in WAMIT:
        check_output(output.with_suffix(".1"), (".1",), inputs)
        check_wamit_output(output)
    elif suffix in ORCAFLEX:
        check_orcaflex_output(output)


def _imported(run: Coefficients, options: Settings) -> VesselDatabase:
    settings, source = options.read(), run.files[0]
    if settings.source.symmetry is not None:
        run = replace(run, symmetries=settings.source.symmetry)
    try:
        with np.errstate(all="ignore"):
            dataset, warnings = imported_dataset(
                run, options.loading(run.statics), settings.source.stiffness_includes_weight
            )
    except np.linalg.LinAlgError as error:
        raise InputError(f"{source}: the equation of motion has no solution with these coefficients") from error
    inputs = settings.model_dump(exclude={"hull", "waves"}, exclude_unset=True)
    return settings.database(dataset, run, inputs, warnings)
