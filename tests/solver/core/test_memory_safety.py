"""Kernels check no index, so a wrong one would corrupt memory silently. Here Numba checks them all."""

import os
import subprocess
import sys

SCRIPT = """
from bannerd.solver import solve
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.rotation.order import choose_rotation

for seed in range(24):
    kind = ("sidebar", "mixed", "spots")[seed % 3]
    book = priced_book(40, 30, kind=kind, categories=5 * (seed % 4 == 3), seed=seed)
    for algorithm in ("ga", "ga-lslf", "auto"):
        choose_rotation(solve(book, algorithm=algorithm, time_limit=0.05).slots)
"""


def test_no_kernel_reads_or_writes_outside_its_arrays(tmp_path):
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(command, env=os.environ | checked, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
