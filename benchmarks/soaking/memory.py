"""Whether a daemon's processes grow."""

import statistics
from contextlib import suppress
from pathlib import Path

from support.daemon import children_of


def megabytes(daemon):
    """Resident memory by kind of process. The number of solvers varies, so the largest stands for them."""
    workers, sizes = daemon.workers(), {}
    for pid in (daemon.process.pid, *children_of(daemon.process.pid)):
        kind = "main process" if pid == daemon.process.pid else "worker" if pid in workers else "solver"
        with suppress(OSError, IndexError):
            size = int(Path(f"/proc/{pid}/status").read_text().partition("VmRSS:")[2].split()[0]) / 1024
            sizes[kind] = max(size, sizes.get(kind, 0))
    return sizes


def growth(samples):
    """The last quarter of the run against the second, since the first is spent warming up.

    There is no target, because the book and its history grow throughout.
    """
    for kind in samples[-1]:
        sizes = [sample[kind] for sample in samples if kind in sample]
        quarter = max(1, len(sizes) // 4)
        early, late = statistics.median(sizes[quarter : 2 * quarter]), statistics.median(sizes[-quarter:])
        figure = f"{early:.1f} to {late:.1f} MB, ratio {late / early:.3f}"
        yield f"memory of the survivor's {kind}", figure, "", None
