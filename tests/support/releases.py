"""Earlier releases, each built from this repository's history and installed into a folder of its own."""

import fcntl
import subprocess
import sys
import tempfile
from pathlib import Path

from support.databases import missing

COMMITS = {"1.0": "7bd9fb3", "1.1": "cbbf354"}
# Small zones are planned sooner than the kernels compile.
NOT_COMPILED = {"NUMBA_DISABLE_JIT": "1"}
ROOT = Path(__file__).parents[2]


def install_released(cache, release):
    """Returns the variables under which this Python runs that release. It shares this release's libraries."""
    commit = COMMITS[release]
    target = cache / commit
    with (cache / f"{commit}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Another test process may be installing it.
        if not target.exists():
            archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
            if archive.returncode:
                missing(f"this clone lacks the commit {commit}")
            with tempfile.TemporaryDirectory(dir=cache) as folder:
                subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
                pip = [sys.executable, "-P", "-m", "pip", "install", "--quiet", "--no-deps"]
                subprocess.run([*pip, "--target", f"{folder}/installed", folder], check=True)
                Path(folder, "installed").rename(target)
    return {"PYTHONPATH": f"{target}"}
