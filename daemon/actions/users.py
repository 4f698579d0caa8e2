"""Users, their tokens and their logins. Only hashes are stored, so a copy of the database lets nobody in."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from hashlib import sha256
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.book import name_key
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.db import people
from bannerd.db.people import Login, Role, User

ADMIN = User("admin token", "owner")
"""Whoever has the admin token. No user can take this name."""

LOGIN_REMEMBERED_FOR = timedelta(days=365)
"""An ended login is remembered this long, so that a form that it sends late is known to be a user's."""

# A token or cookie that lacks its prefix is refused without a query.
_TOKEN_PREFIX, _COOKIE_PREFIX = "bannerd_", "user."


def _check_name(name: str) -> str:
    if not (name[:1].isalnum() and name.isprintable()):
        raise ValueError("but should be one line that starts with a letter or a digit.")
    return name


class NewUser(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    name: Annotated[str, Field(max_length=100), AfterValidator(_check_name)]
    role: Role


@dataclass(frozen=True)
class AddedUser(User):
    """`token` is given only this once."""

    token: str


def list_users(context: Context) -> list[User]:
    with context.database.read() as connection:
        return sorted(people.read_users(connection), key=lambda user: name_key(user.name))


def get_user(context: Context, name: str) -> User:
    """Returns the user of this name, which may be written in any case."""
    alike = [user for user in list_users(context) if name_key(user.name) == name_key(name)]
    if not alike:
        raise Refusal(404, f"There is no user {quoted(name)}. Look at the list of users.")
    return min(alike, key=lambda user: user.name != name)


def add_user(context: Context, values: Values) -> AddedUser:
    new, token = validated(NewUser, values), _TOKEN_PREFIX + secrets.token_hex(24)
    if name_key(new.name) == name_key(ADMIN.name):
        fault = f"name is {quoted(new.name)}, which the history uses for the admin token. Choose another."
        raise bad_fields({"name": fault}, 409)
    with context.database.write() as connection:
        if name_key(new.name) in (name_key(user.name) for user in people.read_users(connection)):
            fault = f"name is {quoted(new.name)}, which is taken. Choose another, or delete that user first."
            raise bad_fields({"name": fault}, 409)
        people.insert_user(connection, User(new.name, new.role), _hashed(token), context.clock())
    return AddedUser(new.name, new.role, token)


def delete_user(context: Context, name: str) -> User:
    """Deletes and returns the user.

    Their token and logins stop working at once; their edits keep the name.
    """
    user = get_user(context, name)
    with context.database.write() as connection:
        people.delete_user(connection, user.name)
    return user


def user_with_token(context: Context, token: str) -> User | None:
    if not token.startswith(_TOKEN_PREFIX):
        return None
    with context.database.read() as connection:
        return people.find_user(connection, _hashed(token))


def begin_login(context: Context, token: str) -> str:
    """Returns a cookie for the user who has this token."""
    cookie, now = _COOKIE_PREFIX + secrets.token_hex(24), context.clock()
    with context.database.write() as connection:
        people.delete_logins_before(connection, now - LOGIN_REMEMBERED_FOR)
        people.insert_login(connection, _hashed(cookie), _hashed(token), now)
    return cookie


def is_users_cookie(cookie: str) -> bool:
    return cookie.startswith(_COOKIE_PREFIX)


def find_login(context: Context, cookie: str) -> Login | None:
    with context.database.read() as connection:
        return people.find_login(connection, _hashed(cookie))


def end_login(context: Context, cookie: str) -> None:
    """Ends the login with this cookie, whether it was a user's or made with the admin token."""
    with context.database.write() as connection:
        people.delete_logins_before(connection, context.clock() - LOGIN_REMEMBERED_FOR)
        people.end_login(connection, _hashed(cookie), context.clock())


def _hashed(secret: str) -> str:
    """Each secret has 192 random bits, so it needs neither a salt nor a slow hash."""
    return sha256(secret.encode(errors="surrogatepass")).hexdigest()
