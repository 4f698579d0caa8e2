"""The dashboard at /admin and the JSON API under /v1/admin. Both call the same actions."""

from bannerd.daemon.admin.access.sessions import login_link
from bannerd.daemon.admin.access.token import admin_token
from bannerd.daemon.admin.router import create_router

__all__ = ["admin_token", "create_router", "login_link"]
