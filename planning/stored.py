"""Any netCDF file that Leeside has written, whatever its kind."""

import xarray as xr

from leeside.coupling.impact.results import IMPACT
from leeside.coupling.series import SERIES_FORMAT
from leeside.coupling.touchdown import TOUCHDOWN
from leeside.coupling.touchdown_study import STUDY
from leeside.files import StrPath
from leeside.hydro_db.netcdf import read_one_of
from leeside.hydro_db.payload_schema import PAYLOAD_FORMAT
from leeside.hydro_db.vessel_schema import VESSEL_FORMAT
from leeside.planning.limits_file import LIMITS_FORMAT, SWEEP_FORMAT
from leeside.planning.maps.compute import MAP_FORMAT
from leeside.planning.response.sweep import RESPONSE_FORMAT
from leeside.planning.screen.results import SCREEN_FORMAT
from leeside.planning.weather.windows import WINDOWS_FORMAT


def read_dataset(path: StrPath) -> xr.Dataset:
    """Read a database or a result that this or an earlier release has stored. No file stays open.

    Parameters
    ----------
    path : path
        A netCDF file of Leeside.

    Returns
    -------
    xarray.Dataset
        As the function that made it returns it: in SI units and radians, with complex values joined, and with
        coordinates in degrees, such as `heading_deg`, to select by.
    """
    of_a_lift = SERIES_FORMAT, LIMITS_FORMAT, SWEEP_FORMAT, RESPONSE_FORMAT, SCREEN_FORMAT, MAP_FORMAT, WINDOWS_FORMAT
    dataset = read_one_of((VESSEL_FORMAT, PAYLOAD_FORMAT, *of_a_lift, IMPACT, TOUCHDOWN, STUDY), path).dataset()
    dated = [name for name, array in dataset.variables.items() if " since " in str(array.attrs.get("units"))]
    return xr.decode_cf(dataset, decode_timedelta=False) if dated else dataset
