"""The player that runs on a screen, and the routes at its secret address."""

from bannerd.daemon.serving.screens.routes import create_router

__all__ = ["create_router"]
