"""The least role that each route needs. A route that is not named here is for owners alone.

A path is written as in its module's `ROUTES`. `gate.py` checks the role before the route runs, and pages ask
`may_use` before they offer a button.
"""

import re

from bannerd.daemon.errors import Refusal
from bannerd.db.people import Role, User

_RANKS: dict[Role, int] = {"viewer": 0, "seller": 1, "owner": 2}
_SHORT_FORMS = {
    "DESIGN": "BID/designs/{design_id}",
    "CREATIVE": "BID/creatives/{design_id}",
    "BID": "ZONE/bids/{bid_id}",
    "ZONE": "/zones/{zone}",
    "DEAL": "/deals/{deal:path}",
}

_PAGES: dict[tuple[Role, str], str] = {
    ("viewer", "GET"): """
        / /{rest:path} /history /calendar /deals /deal /bill /offers /sponsors /images/{image_hash}
        /statement /statement.csv /export /import/template
        /screens /screens/plays /screens/plays.csv
        /zones ZONE ZONE/plans/{plan_id} ZONE/settings ZONE/history ZONE/export
        ZONE/delivery ZONE/delivery.csv ZONE/report ZONE/traffic ZONE/bids BID DESIGN
    """,
    ("viewer", "POST"): "/logout",
    ("seller", "GET"): """
        /new-deal /deal/edit /rename-sponsor /import ZONE/import ZONE/quote ZONE/new-bid BID/new-design
    """,
    ("seller", "POST"): """
        /new-deal /deal/edit /deal/check /deal/quote /deal/state /deal/renew /deal/copy /deal/delete
        /offers /book-offers /import ZONE/import ZONE/quote ZONE/new-bid
        BID BID/quote BID/pause BID/resume BID/delete BID/new-design DESIGN DESIGN/delete
        /bill /rename-sponsor /statement /adjustments/{adjustment_id}/delete
        /sponsor-links /sponsor-links/{secret}/money /sponsor-links/{secret}/revoke
    """,
}

_API: dict[tuple[Role, str], str] = {
    ("viewer", "GET"): """
        /history /deals DEAL /uploads/{upload_hash}
        /statement /statement.csv /statement/sums /export /import/template
        /screens /plays /plays.csv
        /zones ZONE ZONE/status ZONE/plans ZONE/plans/{plan_id} ZONE/availability ZONE/sold ZONE/export
        ZONE/delivery ZONE/delivery.csv ZONE/forecast ZONE/bids BID BID/bill BID/creatives CREATIVE
    """,
    ("seller", "GET"): "/sponsor-links",
    ("seller", "POST"): """
        /deals /deals/check DEAL/copy DEAL/renew DEAL/quote /book /book/{dry_run_id}
        /import ZONE/import ZONE/quote ZONE/bids BID/quote BID/creatives /uploads
        DEAL/correct-price DEAL/end-early DEAL/move DEAL/make-good
        BID/correct-price BID/end-early BID/move BID/make-good
        /adjustments /sponsors/rename /sponsor-links
    """,
    ("seller", "PATCH"): "DEAL BID CREATIVE /sponsor-links/{secret}",
    ("seller", "PUT"): """
        BID/image BID/narrow-image BID/video BID/zip
        CREATIVE/image CREATIVE/narrow-image CREATIVE/video CREATIVE/zip
    """,
    ("seller", "DELETE"): "DEAL BID CREATIVE /adjustments/{adjustment_id} /sponsor-links/{secret}",
}


def _written_out(path: str) -> str:
    for short, long in _SHORT_FORMS.items():
        path = path.replace(short, long)
    return path.removesuffix("/")


ROLES: dict[tuple[str, str], Role] = {
    (method, prefix + _written_out(path)): role
    for prefix, table in (("/admin", _PAGES), ("/v1/admin", _API))
    for (role, method), paths in table.items()
    for path in paths.split()
}
# The route that takes any path only says that there is no such page, so no button leads to it.
_ADDRESSES = [
    (method, re.compile(re.sub(r"{\w+}", "[^/]+", path)), role)
    for (method, path), role in ROLES.items()
    if path.startswith("/admin") and ":path}" not in path
]


class RoleNeeded(Refusal):
    def __init__(self, user: User, role: Role) -> None:
        needed = "seller or owner" if role == "seller" else role
        super().__init__(
            403, f"This needs the role {needed}, and {user.name} is a {user.role}. Ask an owner for help."
        )


def role_for(method: str, path: str) -> Role:
    """`path` is a route's whole pattern, such as /admin/zones/{zone}."""
    return ROLES.get((method, path), "owner")


def has_role(user: User, role: Role) -> bool:
    """Each role includes those below it."""
    return _RANKS[user.role] >= _RANKS[role]


def may_use(user: User | None, address: str, method: str = "GET") -> bool:
    """Returns whether the user may follow a link of the dashboard, such as ../admin/deal?name=fern."""
    if user is None or has_role(user, "owner"):
        return user is not None
    path = "/" + address.partition("?")[0].lstrip("./")
    return any(
        its_method == method and has_role(user, role) and pattern.fullmatch(path)
        for its_method, pattern, role in _ADDRESSES
    )
