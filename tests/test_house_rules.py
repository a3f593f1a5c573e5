"""Rules that hold for the whole product, checked in its source and at its edges."""

import ast
import re
import sys
import tomllib
from functools import cache
from pathlib import Path

import pytest
import typer

from leeside import InputError
from leeside.cli.flags import FLAGS
from leeside.cli.main import app
from leeside.planning.study.runners import cluster_client

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = "bem", "cli", "core", "coupling", "hydro_db", "meshes", "planning", "solver"


@cache
def nodes():
    """Each node of the source, with the name of its file."""
    files = (file for folder in FOLDERS for file in (ROOT / folder).rglob("*.py"))
    return [
        (file.relative_to(ROOT).as_posix(), node) for file in files for node in ast.walk(ast.parse(file.read_bytes()))
    ]


def users_of(*names):
    """The source files that call a function or a method of one of these names."""
    return {
        file
        for file, node in nodes()
        if isinstance(node, ast.Call) and getattr(node.func, "attr", getattr(node.func, "id", None)) in names
    }


def found_below_cli(pattern):
    """The matches in all strings but docstrings, each with its file."""
    docstrings = {node.value for _, node in nodes() if isinstance(node, ast.Expr)}
    return {
        (file, match)
        for file, node in nodes()
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings
        for match in re.findall(pattern, node.value)
        if not file.startswith("cli/")
    }


def test_nothing_below_the_command_line_names_a_flag():
    """A message names the Python argument, in backticks. See core/errors.py."""
    named = found_below_cli(r"(?<![-\w])--[a-z][a-z-]*|[ (]--$")
    assert {(file, flag) for file, flag in named if file != "planning/report/pdf.py"} == set()  # the browser's own


def test_each_argument_that_a_message_names_has_a_flag():
    assert {(file, name) for file, name in found_below_cli(r"`([\w.=]+)`") if name not in FLAGS} == set()


def test_the_table_of_flags_joins_real_arguments_to_real_flags():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for each in command.params for flag in each.opts + each.secondary_opts}
    assert set(FLAGS.values()) <= flags
    below = [node for file, node in nodes() if not file.startswith("cli/")]
    arguments = {node.arg for node in below if isinstance(node, ast.arg)}
    arguments |= {getattr(node.target, "id", None) for node in below if isinstance(node, ast.AnnAssign)}
    assert {name.partition("=")[0].rpartition(".")[2] for name in FLAGS} <= arguments


def test_nothing_branches_on_the_wording_of_an_error():
    """A cause that a caller must tell apart has a class of its own."""

    def reads(test, name):
        return any(ast.unparse(node) in (f"str({name})", f"{name}.args") for node in ast.walk(test))

    assert not [
        f"{file}:{test.lineno}"
        for file, handler in nodes()
        if isinstance(handler, ast.ExceptHandler) and handler.name
        for test in ast.walk(handler)
        if isinstance(test, ast.Compare) or getattr(test, "attr", None) in ("startswith", "endswith")
        if reads(test, handler.name)
    ]


def test_each_format_of_table_has_one_writer():
    """It keeps text from becoming a formula."""
    assert users_of("writer", "DictWriter", "to_csv", "savetxt", "to_excel") == {"core/tables.py"}
    assert users_of("Workbook") == {"planning/report/workbook.py"}


def test_only_write_dataset_writes_netcdf():
    """It is atomic, and adds checksums."""
    assert users_of("to_netcdf", "dump_to_store") == set()
    assert users_of("createVariable") == {"core/datasets.py"}
    assert users_of("save_netcdf") == {"hydro_db/netcdf.py"}


@pytest.mark.parametrize(
    ("calls", "home"),
    [
        (("Environment", "Template"), "core/pages.py"),  # which escapes users' text
        (("cpu_count", "process_cpu_count"), "core/threads.py"),
    ],
)
def test_plumbing_stands_once(calls, home):
    assert users_of(*calls) == {home}


def test_there_is_one_table_of_lengths_and_one_door_to_wavespectra():
    assert {file for file, node in nodes() if isinstance(node, ast.Constant) and node.value == 0.3048} == {
        "core/units.py"
    }
    importers = {file for file, node in nodes() if isinstance(node, ast.alias) and node.name == "wavespectra"}
    assert importers == {"core/spectra.py"}


def test_a_cluster_without_dask_names_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'clone.*pip install "\.\[cluster\]"'), cluster_client("unused"):
        pass


def test_each_advice_to_install_fetches_something():
    """Leeside is on no package index, so only its folder can be named, and only with an extra that holds a package."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    calls = [node for _, node in nodes() if isinstance(node, ast.Call) and ast.unparse(node.func) == "missing_extra"]
    advised = {call.args[1].value for call in calls}
    assert {file for file, _ in found_below_cli("pip install")} == {"core/errors.py", "bem/geometry/mmg.py"}
    texts = [node.value for _, node in nodes() if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    for text in texts + [page.read_text("utf-8") for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))]:
        assert not re.search(r"pip install\W+leeside", text)
        advised.update(*(names.split(",") for names in re.findall(r"pip install\W+\[([\w,]+)\]", text)))
    assert advised >= {"cad", "cluster"}
    assert not [extra for extra in advised if not extras.get(extra)]


def test_only_the_process_of_mmg_imports_mmgpy():
    """So all but remeshing works without it."""
    imports = ((file, node) for file, node in nodes() if isinstance(node, ast.Import | ast.ImportFrom))
    assert {file for file, node in imports if re.search(r"\bmmgpy\b", ast.unparse(node))} == {
        "bem/geometry/mmg_worker.py"
    }
