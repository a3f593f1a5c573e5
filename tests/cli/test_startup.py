import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from leeside.cli.startup import may_read_spectra


@pytest.mark.parametrize(
    ("text", "encoding", "overrides", "expected"),
    [
        ("[sea]\nhs_m = 2", "utf-8", ["sea.tp_s=8"], False),
        ("[sea]\nhs_m = 2", "utf-8", ["sea.spectrum.file='a.nc'"], True),
        ("[phases.sea.spectrum]\nfile = 'a.nc'", "utf-16", None, True),
        ('[sea."\\u0073pectrum"]', "utf-8", None, True),
    ],
)
def test_dask_is_left_out_only_of_a_lift_without_spectra(tmp_path, text, encoding, overrides, expected):
    (tmp_path / "lift.toml").write_text(text, encoding=encoding)
    assert may_read_spectra(tmp_path / "lift.toml", overrides) is expected


def test_a_module_that_was_put_off_is_whole_when_it_is_needed():
    script = """
import sys
from leeside.cli import startup
startup.own_process()
with startup.quick_imports(dask=False):
    import yaml, numpy, scipy.special, scipy.ndimage, scipy.interpolate
    from scipy.optimize import brentq
assert not {"yaml.loader", "unittest", "scipy.optimize._zeros"} & sys.modules.keys()
assert brentq(lambda x: x - 1, 0, 3) == 1 and "Bessel" in scipy.special.j0.__doc__
from scipy import stats
assert abs(stats.gumbel_r.fit([1, 2, 4])[1] - 0.97) < 0.1
import asyncio.tasks
from numpy.testing import assert_equal
assert_equal(yaml.safe_load("a: 1"), {"a": asyncio.run(asyncio.sleep(0, 1))})
numpy.testing.assert_equal(scipy.special.j0(0), 1)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_help_loads_no_large_library():
    script = """
import contextlib, sys
from leeside.cli.main import main
sys.argv = ["leeside", "--help"]
with contextlib.suppress(SystemExit):
    main()
assert not {"charset_normalizer", "numba", "numpy", "pandas", "scipy", "xarray"} & sys.modules.keys()
"""
    assert "simulate" in subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout.decode()


def test_a_second_simulation_needs_no_xarray(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "released" / "0.2.0", tmp_path, dirs_exist_ok=True)
    command = [sys.executable, "-X", "importtime", "-m", "leeside.cli", "simulate", "lift.toml", "--seeds", "2"]
    first, second = (subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True) for _ in "12")
    assert "Max wire" in second.stdout and second.stdout == first.stdout
    assert "xarray.core" in first.stderr  # which builds the payload's database
    assert "xarray.core" not in second.stderr and "pandas.core" not in second.stderr
