"""Decides who a request is from, and whether they may use its route. It refuses by raising a `Refusal`."""

import asyncio
import time
from dataclasses import replace
from urllib.parse import urlsplit

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from bannerd.daemon.actions import users
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.users import ADMIN, LOGIN_REMEMBERED_FOR
from bannerd.daemon.admin.access.brake import LONGEST_WAIT_SECONDS, Brake
from bannerd.daemon.admin.access.roles import RoleNeeded, has_role
from bannerd.daemon.admin.access.sessions import LIFETIMES, Signer, same_secret
from bannerd.daemon.admin.access.token import admin_token
from bannerd.daemon.errors import Refusal
from bannerd.daemon.settings import Settings
from bannerd.db.history.authors import AuthoredDatabase
from bannerd.db.people import Role, User

_COOKIE = "bannerd_session"
_UNGUESSABLE_LENGTH = 20
_MOST_BYTES_FROM_A_STRANGER = 1_000_000


class Gate:
    """Admits a request by putting `user` into its state, with a `context` that acts as that user.

    No worker caches users or logins, so deleting a user or logging out counts at once on every server.
    """

    def __init__(self, settings: Settings, context: Context) -> None:
        self._token = admin_token(settings)
        self._public_url = urlsplit(settings.public_url or "")
        self._context, self._clock = context, context.clock
        self._signer = Signer(self._token)
        self._brake = Brake()

    async def admit_bearer(self, role: Role, request: Request) -> None:
        """Admits a request by its token.

        The API takes no cookie, so other sites cannot use it through a browser.
        """
        if not (token := _bearer_token(request)):
            raise Refusal(401, "The token is missing. Send it as: Authorization: Bearer TOKEN.")
        self._admit(await self._check_token(request, token), role, request)

    async def admit_visitor(self, role: Role, request: Request) -> None:
        """Admits a request for a page, by its login cookie or else by its token."""
        if user := await self._logged_in(request):
            self._admit(user, role, request)
            if request.method == "POST":
                await _check_form_is_ours(request)
        elif _bearer_token(request):
            await self.admit_bearer(role, request)
        else:
            raise Refusal(401, "")

    async def admit_anyone(self, request: Request) -> None:
        """Admits every request. The login and the sponsors' links check their own secrets."""

    async def log_in(self, request: Request, token: str) -> str:
        """Returns the Set-Cookie header."""
        user = await self._check_token(request, token)
        if user is ADMIN:
            return self._open(request, user, self._signer.issue("session", self._clock()))
        return self._open(
            request, user, await run_in_threadpool(users.begin_login, self._context, token.strip())
        )

    def log_in_by_ticket(self, request: Request, ticket: str) -> str:
        """Returns the Set-Cookie header."""
        if not self._signer.accepts("ticket", ticket, self._clock()):
            raise Refusal(401, "This login link is no longer valid. Log in with the token." if ticket else "")
        return self._open(request, ADMIN, self._signer.issue("session", self._clock()))

    def log_out(self, request: Request) -> str:
        """Returns the Set-Cookie header. Copies of the cookie stop working too."""
        if cookie := request.cookies.get(_COOKIE):
            users.end_login(self._context, cookie)
        return self._cookie(request, "", 0)

    def _admit(self, user: User, role: Role, request: Request) -> None:
        request.state.user = user
        if not has_role(user, role):
            raise RoleNeeded(user, role)
        context = replace(self._context, shows_secrets=has_role(user, "seller"))
        if request.method != "GET":
            context = replace(context, database=AuthoredDatabase(context.database, user.name))
        request.state.context = context

    async def _logged_in(self, request: Request) -> User | None:
        cookie, now = request.cookies.get(_COOKIE, ""), self._clock()
        is_admins = request.state.had_login = self._signer.has_issued("session", cookie)
        if not (is_admins or users.is_users_cookie(cookie)):
            return None
        request.state.form_key = self._form_key(cookie)  # During an outage too, for "Try again".
        login = await run_in_threadpool(users.find_login, self._context, cookie)
        if is_admins:
            user = ADMIN if login is None and self._signer.accepts("session", cookie, now) else None
        elif login and login.user:
            request.state.had_login = True
            user = None if login.ended or now >= login.made_at + LIFETIMES["session"] else login.user
        else:
            user = None
        if user is None:
            request.state.form_key = ""
        return user

    async def _check_token(self, request: Request, token: str) -> User:
        """Returns the user whose token this is, or refuses.

        A short admin token waits at the brake even when it is right, or a guesser could take any delay for a
        "no". A long admin token and a user's token never wait, so guesses through a shared proxy cannot shut
        them out.
        """
        right = same_secret(token.strip(), self._token)
        if right and len(self._token) >= _UNGUESSABLE_LENGTH:
            return ADMIN
        if not right:
            user = await run_in_threadpool(users.user_with_token, self._context, token.strip())
            if user:
                return user
        address, now = request.client.host if request.client else "", time.monotonic()
        wait = self._brake.wait(address, now)
        if wait > LONGEST_WAIT_SECONDS:
            raise Refusal(429, "Too many wrong tokens have come from this address. Try again in a moment.")
        if not right:
            self._brake.count_wrong_guess(address, now)
        await asyncio.sleep(wait)
        if not right:
            raise Refusal(401, "That is not the admin token, nor a user's. Check it and try again.")
        return ADMIN

    def came_from_our_page(self, request: Request) -> bool:
        """Returns whether the browser says that the request came from the dashboard.

        Browsers send Sec-Fetch-Site only over HTTPS and to localhost, but they send Origin with every form.
        """
        headers = request.headers
        if "sec-fetch-site" in headers:
            return headers["sec-fetch-site"] == "same-origin"
        hosts = headers.get("host"), headers.get("x-forwarded-host"), self._public_url.netloc or None
        return headers.get("origin", "").partition("://")[2] in hosts

    def may_read_body(self, request: Request) -> bool:
        """Returns whether a refused request is small, or comes from somebody who has been logged in."""
        length = request.headers.get("content-length", "")
        is_small = length.isdecimal() and int(length) <= _MOST_BYTES_FROM_A_STRANGER
        return is_small or getattr(request.state, "had_login", False)

    def _open(self, request: Request, user: User, cookie: str) -> str:
        request.state.user, request.state.form_key = user, self._form_key(cookie)
        return self._cookie(request, cookie, int(LOGIN_REMEMBERED_FOR.total_seconds()))

    def _form_key(self, cookie: str) -> str:
        """Returns the key that this login's forms must send back.

        A user's key is signed with their own cookie, so it also works on servers whose admin tokens differ.
        """
        return (Signer(cookie) if users.is_users_cookie(cookie) else self._signer).form_key(cookie)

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
