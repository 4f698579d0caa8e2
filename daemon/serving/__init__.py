"""The public HTTP routes. They answer from a snapshot in memory, and never wait for the database."""

from bannerd.daemon.serving.app import create_app
from bannerd.daemon.serving.browser.routes import tag_snippet
from bannerd.daemon.serving.media.designs import media_warnings
from bannerd.daemon.serving.snapshot.airing import Airing, airing_at
from bannerd.daemon.serving.snapshot.loading import load_snapshot
from bannerd.daemon.serving.snapshot.saved import has_snapshot

__all__ = [
    "Airing",
    "airing_at",
    "create_app",
    "has_snapshot",
    "load_snapshot",
    "media_warnings",
    "tag_snippet",
]
