"""The public HTTP routes. They answer from a snapshot in memory, and never wait for the database."""

from importlib import import_module
from typing import TYPE_CHECKING

from bannerd.daemon.serving.media.designs import media_warnings
from bannerd.daemon.serving.snapshot.saved import has_snapshot

if TYPE_CHECKING:
    from bannerd.daemon.serving.app import create_app
    from bannerd.daemon.serving.browser.routes import tag_snippet

_NEED_FASTAPI = {"create_app": "app", "tag_snippet": "browser.routes"}

__all__ = [
    "create_app",
    "has_snapshot",
    "media_warnings",
    "tag_snippet",
]


def __getattr__(name: str) -> object:
    """Imports the routes on demand: FastAPI would add half a second to commands that serve nothing."""
    if name not in _NEED_FASTAPI:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_NEED_FASTAPI[name]}"), name)
