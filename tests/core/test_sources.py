"""The keys of caches follow all the code behind them."""

import subprocess
import sys

import numba
import pytest

from leeside import sources


@pytest.fixture
def package(tmp_path, monkeypatch):
    """digest(files) writes those files into a package, and gives the digest of its module `top`."""
    monkeypatch.setattr(sources, "_ROOT", tmp_path)

    def forget():
        for function in (
            sources._source,
            sources._is_package,
            sources._imports,
            sources._libraries,
            sources.source_digest,
            sources.code_digest,
        ):
            function.cache_clear()

    def digest(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        forget()
        return sources.code_digest("leeside.top")

    yield digest
    forget()


@pytest.mark.parametrize(
    "line",
    [
        "from leeside.deep.down.leaf import value",
        "from leeside.deep.down import leaf",
        "from leeside.deep.down import (\n    other,\n    leaf as renamed,\n)",
        "def late():\n    import leeside.deep.down.leaf",
    ],
)
def test_an_edit_at_any_remove_changes_the_digest_and_a_stranger_does_not(package, line):
    first = package({"top.py": "from leeside.middle import x", "middle.py": line, "deep/down/leaf.py": "value = 1"})
    assert package({"deep/down/stranger.py": "value = 1"}) == first
    assert package({"deep/down/leaf.py": "value = 2"}) != first


def test_a_new_release_of_a_library_changes_the_digest_only_where_it_is_used(package, monkeypatch):
    versions = {"scipy": "1.13", "capytaine": "3.0"}
    monkeypatch.setattr(sources, "_version", versions.get)
    first = package({"top.py": "from leeside.leaf import x", "leaf.py": "def late():\n    from scipy.linalg import lu"})
    own = sources.source_digest("leeside.top")
    versions["capytaine"] = "3.1"
    assert package({}) == first
    versions["scipy"] = "1.14"
    assert package({}) != first
    assert sources.source_digest("leeside.top") == own  # so a cluster's workers may differ in that


def test_a_vessel_follows_the_libraries_that_read_mesh_and_solve_its_hull():
    used = set().union(*map(sources._libraries, sources.modules_behind("leeside.coupling.vessel_file")))
    assert {"capytaine", "cascadio", "meshio", "mmgpy", "numba", "scipy"} <= used
    assert sources._version("numba") == numba.__version__


@pytest.mark.parametrize("module", ["leeside.planning.limits", "leeside.solver.integrate"])
def test_it_finds_every_module_that_python_loads(module):
    script = f"import sys, {module}; print(*(n for n, m in sys.modules.items() if not hasattr(m, '__path__')))"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    ours = {name for name in loaded if name.startswith("leeside.")}
    assert len(ours) > 10
    assert ours <= set(sources.modules_behind(module))
