"""The cache of compiled kernels saves time, and never stops a solve or serves old code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bannerd.solver.core import compiling

# Two tiny kernels in a package of the same name, so that no test waits for the real ones to compile.
CALLEE = "from bannerd.solver.core.compiling import lean_kernel\n@lean_kernel\ndef inner():\n    return {}\n"
CALLER = """\
from bannerd.solver.callee import inner
from bannerd.solver.core.compiling import lean_kernel
@lean_kernel
def outer():
    return inner()
"""
SCRIPT = "from bannerd.solver.caller import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "bannerd" / "solver"
    folder.mkdir(parents=True)
    (folder.parent / "__init__.py").touch()
    (folder / "core").mkdir()
    shutil.copy(Path(compiling.__file__), folder / "core")
    (folder / "callee.py").write_text(CALLEE.format(1))
    (folder / "caller.py").write_text(CALLER)
    return folder


def call(package):
    """The kernel's answer in a new process, and whether it came from the cache."""
    root = package.parents[1]
    env = {"PYTHONPATH": f"{root}", "XDG_CACHE_HOME": f"{root}/cache", "NUMBA_CACHE_DIR": ""}
    answer, hits = subprocess.check_output([sys.executable, "-Bc", SCRIPT], env=os.environ | env).split()
    return int(answer), hits == b"1"


@pytest.mark.slow
def test_a_damaged_cache_is_rebuilt(package):
    assert call(package) == (1, False)
    for path in package.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:20])
    assert [call(package), call(package)] == [(1, False), (1, True)]


@pytest.mark.slow
def test_a_read_only_install_caches_in_the_home_folder_and_notices_an_edited_callee(package):
    # A file in the way stops even root from making the folder.
    (package / "__pycache__").touch()
    assert [call(package), call(package)] == [(1, False), (1, True)]
    (package / "callee.py").write_text(CALLEE.format(2))
    assert call(package) == (2, False)


@pytest.mark.slow
def test_with_nowhere_to_write_kernels_are_compiled_in_memory(package, tmp_path):
    (package / "__pycache__").touch()
    (tmp_path / "cache").touch()
    assert call(package) == (1, False)
