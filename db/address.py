"""Database URLs as people type them."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from bannerd.db.errors import DatabaseError

_DRIVERS = {
    "sqlite": "sqlite",
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
}
_HOST = r"(?:\[[\w:.]+\]|[\w.-]+)(?::\d+)?"
_SEVERAL_HOSTS = re.compile(
    rf"(?P<before>[\w+]+://(?:[^@]*@)?)(?P<hosts>{_HOST}(?:,{_HOST})+)(?P<after>(?:[/?][^@]*)?)"
)
_FORMS = "Use sqlite:///bannerd.db, postgresql://user@host/name or mysql://user@host/name."


def parse(text: str) -> URL:
    """Reads a URL, or the plain path of a SQLite file, and picks the driver that bannerd supports."""
    if not re.search(r"[:@=]", text):
        text = f"sqlite:///{text}"
    try:
        url = _with_hosts(text.strip().removeprefix("jdbc:"))
    except (ArgumentError, ValueError):
        # Not quoted: there is no telling where the password is in a URL that doesn't parse.
        raise DatabaseError(f"The database URL cannot be read. {_FORMS}") from None
    backend = url.get_backend_name()
    if backend not in _DRIVERS:
        raise DatabaseError(f'The database URL starts with "{backend}", which is not supported. {_FORMS}')
    if "@" in f"{url.host}" or (url.host and "@" in f"{url.database}"):
        raise DatabaseError("The database URL has an @ or a / in its password. Write them as %40 and %2F.")
    url = url.set(drivername=_DRIVERS[backend])
    return _sqlite_file(url) if backend == "sqlite" else url


def describe(url: URL) -> str:
    """Returns the URL without its driver, its password, and its query, which may hold a password too."""
    bare = URL.create(url.get_backend_name(), url.username, None, url.host, url.port, url.database)
    text = bare.render_as_string()
    return text.replace(f"[{url.host}]", f"{url.host}") if len(hosts_of(url)) > 1 else text


def hosts_of(url: URL) -> list[tuple[str, int | None]]:
    """Returns each of the URL's hosts, with its port if that is given."""
    if "," not in (url.host or ""):
        return [(url.host or "", url.port)]
    found = (re.fullmatch(r"(.*?)(?::(\d+))?", host) for host in f"{url.host}".split(","))
    return [(one[1].strip("[]"), int(one[2]) if one[2] else url.port) for one in found if one]


def _with_hosts(text: str) -> URL:
    """Parses a URL that may list hosts as `one:5432,two:5432`, which SQLAlchemy cannot read.

    The whole list becomes the URL's `host`, and `hosts_of` splits it.
    """
    several = _SEVERAL_HOSTS.fullmatch(text)
    if several and re.search(r":.*,", several["hosts"]):
        return make_url(f"{several['before']}host{several['after']}").set(host=several["hosts"])
    return make_url(text)


def _sqlite_file(url: URL) -> URL:
    if url.host or url.database in (None, "", ":memory:"):
        raise DatabaseError("The database URL names no SQLite file. Write it as sqlite:///bannerd.db.")
    return url.set(database=str(Path(f"{url.database}").expanduser().absolute()))
