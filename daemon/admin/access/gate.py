"""Decides whether a request may come in. Each method returns, or raises a `Refusal`."""

import asyncio
import time
from urllib.parse import urlsplit

from fastapi import Request

from bannerd.daemon.admin.access.brake import LONGEST_WAIT_SECONDS, Brake
from bannerd.daemon.admin.access.sessions import Signer, same_secret
from bannerd.daemon.admin.access.token import admin_token
from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import Refusal
from bannerd.daemon.settings import Settings

_COOKIE = "bannerd_session"
_UNGUESSABLE_LENGTH = 20
# The cookie outlives its session, to show that a form which comes too late is from somebody who had one.
_COOKIE_SECONDS = 365 * 86_400
_MOST_BYTES_FROM_A_STRANGER = 1_000_000


class Gate:
    def __init__(self, settings: Settings, clock: Clock) -> None:
        self._token = admin_token(settings)
        self._public_url = urlsplit(settings.public_url or "")
        self._clock = clock
        self._signer = Signer(self._token)
        self._brake = Brake()

    async def admit_bearer(self, request: Request) -> None:
        """The API takes no cookie, so no other site can use it through a browser."""
        if not (token := _bearer_token(request)):
            raise Refusal(401, "The admin token is missing. Send it as: Authorization: Bearer TOKEN.")
        await self.check_token(request, token)

    async def admit_visitor(self, request: Request) -> None:
        session = request.cookies.get(_COOKIE, "")
        if self._signer.accepts("session", session, self._clock()):
            request.state.form_key = self._signer.form_key(session)
            if request.method == "POST":
                await _check_form_is_ours(request)
        elif _bearer_token(request):
            await self.admit_bearer(request)
        else:
            raise Refusal(401, "")

    async def admit_anyone(self, request: Request) -> None:
        """For the login and sponsors' links, which check what they are given by themselves."""

    async def check_token(self, request: Request, token: str) -> None:
        """A token that could be guessed queues even when right: else any delay would be an answer.

        A long one does not, so no flood from the owner's address, or through a proxy, shuts the owner out.
        """
        right = same_secret(token.strip(), self._token)
        if right and len(self._token) >= _UNGUESSABLE_LENGTH:
            return
        address, now = request.client.host if request.client else "", time.monotonic()
        wait = self._brake.wait(address, now)
        if wait > LONGEST_WAIT_SECONDS:
            raise Refusal(429, "Too many wrong tokens have come from this address. Try again in a moment.")
        if not right:
            self._brake.count_wrong_guess(address, now)
        await asyncio.sleep(wait)
        if not right:
            raise Refusal(401, "That is not the admin token. Check it and try again.")

    def check_ticket(self, ticket: str) -> None:
        if not self._signer.accepts("ticket", ticket, self._clock()):
            raise Refusal(401, "This login link is no longer valid. Log in with the token." if ticket else "")

    def came_from_our_page(self, request: Request) -> bool:
        """Browsers send Sec-Fetch-Site only over HTTPS and to localhost, and Origin with every form."""
        headers = request.headers
        if "sec-fetch-site" in headers:
            return headers["sec-fetch-site"] == "same-origin"
        hosts = headers.get("host"), headers.get("x-forwarded-host"), self._public_url.netloc or None
        return headers.get("origin", "").partition("://")[2] in hosts

    def may_read_body(self, request: Request) -> bool:
        """Returns whether a refused request is small, or comes from somebody who has been logged in."""
        length = request.headers.get("content-length", "")
        is_small = length.isdecimal() and int(length) <= _MOST_BYTES_FROM_A_STRANGER
        return is_small or self._signer.has_issued("session", request.cookies.get(_COOKIE, ""))

    def opening_cookie(self, request: Request) -> str:
        session = self._signer.issue("session", self._clock())
        request.state.form_key = self._signer.form_key(session)
        return self._cookie(request, session, _COOKIE_SECONDS)

    def closing_cookie(self, request: Request) -> str:
        return self._cookie(request, "", 0)

    def _cookie(self, request: Request, value: str, seconds: int) -> str:
        # With no Path, it holds for the login's folder: /admin, under whatever prefix a proxy adds.
        secure = "; Secure" if self._came_by_https(request) else ""
        return f"{_COOKIE}={value}; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}"

    def _came_by_https(self, request: Request) -> bool:
        by_public_url = request.headers.get("host") == self._public_url.netloc
        return "https" in (
            request.scope["scheme"],
            request.headers.get("x-forwarded-proto"),
            request.headers.get("origin", "").partition(":")[0],
            by_public_url and self._public_url.scheme,
        )


def _bearer_token(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    # Headers are decoded as Latin-1, and a token may hold any text.
    return token.encode("latin-1").decode(errors="replace") if scheme.lower() == "bearer" else ""


async def _check_form_is_ours(request: Request) -> None:
    from_elsewhere = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if from_elsewhere or not same_secret(f"{(await request.form()).get('form_key')}", request.state.form_key):
        raise Refusal(403, "This form came from another site or an earlier login. Reload it and try again.")
