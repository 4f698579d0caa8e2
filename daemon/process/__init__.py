"""The daemon's processes: a main one that plans and supervises, and workers that serve HTTP.

Every worker imports this file before it can watch for its parent's death, so it imports nothing heavy.
"""

import sys

__all__ = ["require_linux"]


def require_linux() -> None:
    """Call this before importing the modules here, which use signals that Windows lacks."""
    if sys.platform == "win32":
        from bannerd.daemon.errors import UserError

        raise UserError(
            "The daemon needs Linux. Run it in WSL or a container. `bannerd solve` works on Windows too."
        )
