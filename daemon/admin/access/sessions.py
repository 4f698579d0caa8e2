"""Logins and login links for the admin token. They are signed with it, so a new token ends them all."""

import hmac
import secrets
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Literal

from bannerd.daemon.admin.access.token import admin_token
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.settings import Settings

Purpose = Literal["session", "ticket"]

LIFETIMES: dict[Purpose, timedelta] = {"session": timedelta(days=14), "ticket": timedelta(hours=1)}


def login_link(base_url: str, settings: Settings, *, clock: Clock = system_clock) -> str:
    """Returns a link that logs in for the next hour.

    It holds a ticket and not the token, since addresses end up in logs.
    """
    ticket = Signer(admin_token(settings)).issue("ticket", clock())
    return f"{base_url.rstrip('/')}/admin/login?ticket={ticket}"


def same_secret(given: str, expected: str) -> bool:
    """Returns whether two secrets are equal, in a time that does not reveal where they differ."""
    return hmac.compare_digest(_digest(given), _digest(expected))


class Signer:
    def __init__(self, token: str) -> None:
        self._key = _digest(token)

    def issue(self, purpose: Purpose, now: datetime) -> str:
        claim = f"{int((now + LIFETIMES[purpose]).timestamp())}.{secrets.token_hex(8)}"
        return f"{claim}.{self._sign(purpose, claim)}"

    def accepts(self, purpose: Purpose, signed: str, now: datetime) -> bool:
        return self.has_issued(purpose, signed) and now.timestamp() < int(signed.partition(".")[0])

    def has_issued(self, purpose: Purpose, signed: str) -> bool:
        claim, _, signature = signed.rpartition(".")
        return same_secret(signature, self._sign(purpose, claim))

    def form_key(self, session: str) -> str:
        """Returns the key that a form must send back.

        Another site can post a form, but cannot read the key.
        """
        return self._sign("form", session)

    def _sign(self, purpose: str, claim: str) -> str:
        return hmac.new(self._key, _digest(f"{purpose} {claim}"), sha256).hexdigest()[:32]


def _digest(text: str) -> bytes:
    return sha256(text.encode(errors="surrogatepass")).digest()
