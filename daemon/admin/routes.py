"""How a module of `api/` or `pages/` lists its routes: in a tuple named `ROUTES`."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType
from typing import Any, NamedTuple

from bannerd.daemon.admin.guard import MEGABYTE
from bannerd.daemon.sheets import MAX_FILE_BYTES

FILE_MEGABYTES = MAX_FILE_BYTES // MEGABYTE
ZONE = "/zones/{zone}"
BID = "/zones/{zone}/bids/{bid_id}"


class Route(NamedTuple):
    """`megabytes` limits the request's body. `is_file` says that the reply is no JSON.

    `reads_only` and `has_preview` are for forms; `pages/sending.py` explains them.
    """

    method: str
    path: str
    endpoint: Callable[..., Any]
    status: int = 200
    megabytes: int = 1
    is_file: bool = False
    reads_only: bool = False
    has_preview: bool = False


def routes_in(package: ModuleType) -> list[Route]:
    modules = (import_module(found.name) for found in walk_packages(package.__path__, f"{package.__name__}."))
    return [route for module in modules for route in getattr(module, "ROUTES", ())]
