"""The options that hosting providers put into a URL, often written for another language's driver."""

import re
from collections.abc import Iterable
from typing import Literal

from sqlalchemy import URL

from bannerd.db.errors import DatabaseError

TlsMode = Literal["disable", "allow", "prefer", "require", "verify-ca", "verify-full"]

# Names and values are compared in lower case, without dashes and underscores.
_TLS_OPTIONS = {"ssl", "sslmode", "usessl", "requiressl", "tls", "sslaccept"}
_TLS_MODES: dict[TlsMode, set[str]] = {
    "disable": {"disable", "disabled", "false", "0", "off", "no"},
    "allow": {"allow"},
    "prefer": {"prefer", "preferred"},
    "require": {
        *("require", "required", "true", "1", "on", "yes", "trust", "noverify", "skipverify"),
        *("acceptinvalidcerts", '{"rejectunauthorized":false}'),
    },
    "verify-ca": {"verifyca"},
    "verify-full": {"verifyfull", "verifyidentity", "strict", '{"rejectunauthorized":true}'},
}
# These tune another driver's pool or its conversions, so they mean nothing here.
_IGNORED_OPTIONS = {
    *("pgbouncer", "poolmode", "pool", "pooling", "pooltimeout", "connectionlimit", "supa"),
    *("preparethreshold", "statementcachesize", "reconnect", "autoreconnect", "allowpublickeyretrieval"),
    *("parsetime", "servertimezone", "characterencoding", "encoding"),
}
_SYNONYMS = {
    "postgresql": {"sslca": "sslrootcert", "currentschema": "schema"},
    "mysql": {"sslrootcert": "ssl_ca", "socket": "unix_socket"},
}


def translate(url: URL, known: Iterable[str]) -> tuple[URL, TlsMode | None]:
    """Returns the URL with its options named as the driver knows them, and the encryption it asks for."""
    names = {_plain(name): name for name in known} | _SYNONYMS[url.get_backend_name()]
    options, modes = {}, {}
    for name, value in url.query.items():
        if _plain(name) in _TLS_OPTIONS:
            modes[_plain(name)] = _tls_mode(name, value if isinstance(value, str) else value[-1])
        elif _plain(name) in names:
            options[names[_plain(name)]] = value
        elif _plain(name) not in _IGNORED_OPTIONS:
            # Its value is left out, since it may be a secret.
            raise DatabaseError(f'The database URL has the unknown option "{name}". Correct or remove it.')
    strictest = max(modes.values(), key=list(_TLS_MODES).index, default=None)
    return url.set(query=options), modes.get("sslmode", strictest)


def _tls_mode(name: str, value: str) -> TlsMode:
    for mode, spellings in _TLS_MODES.items():
        if _plain(value) in spellings:
            return mode
    raise DatabaseError(
        f'The database URL has {name}="{value}". Use sslmode=require, verify-ca, verify-full or disable.'
    )


def _plain(text: str) -> str:
    return re.sub(r"[-_ ]", "", text).lower()
