"""Queries on users and their logins. Tokens and cookies come here only as hashes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from bannerd.db.rows import insert_unless_there
from bannerd.db.tables.people import logins, users

Role = Literal["viewer", "seller", "owner"]


@dataclass(frozen=True)
class User:
    name: str
    role: Role


@dataclass(frozen=True)
class Login:
    """`user` is None for a login with the admin token, and once the user is deleted."""

    user: User | None
    made_at: datetime
    ended: bool


_USERS = sa.select(users.c.name, users.c.role)


def read_users(connection: sa.Connection) -> list[User]:
    return [User(*row) for row in connection.execute(_USERS)]


def find_user(connection: sa.Connection, token_hash: str) -> User | None:
    row = connection.execute(_USERS.filter_by(token_hash=token_hash)).first()
    return User(*row) if row else None


def insert_user(connection: sa.Connection, user: User, token_hash: str, now: datetime) -> None:
    connection.execute(users.insert().values(**vars(user), token_hash=token_hash, made_at=now))


def delete_user(connection: sa.Connection, name: str) -> None:
    connection.execute(users.delete().filter_by(name=name))


def find_login(connection: sa.Connection, cookie_hash: str) -> Login | None:
    query = sa.select(users.c.name, users.c.role, logins.c.made_at, logins.c.ended).select_from(
        logins.outerjoin(users, users.c.token_hash == logins.c.token_hash)
    )
    row = connection.execute(query.where(logins.c.cookie_hash == cookie_hash)).first()
    return Login(User(row.name, row.role) if row.role else None, row.made_at, row.ended) if row else None


def insert_login(connection: sa.Connection, cookie_hash: str, token_hash: str, now: datetime) -> None:
    connection.execute(logins.insert().values(cookie_hash=cookie_hash, token_hash=token_hash, made_at=now))


def end_login(connection: sa.Connection, cookie_hash: str, now: datetime) -> None:
    connection.execute(insert_unless_there(logins, connection).values(cookie_hash=cookie_hash, made_at=now))
    connection.execute(logins.update().filter_by(cookie_hash=cookie_hash).values(ended=True))


def delete_logins_before(connection: sa.Connection, instant: datetime) -> None:
    connection.execute(logins.delete().where(logins.c.made_at < instant))
