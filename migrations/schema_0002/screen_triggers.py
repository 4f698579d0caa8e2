"""Triggers that give a screen its secret, keep `screen_history` true, and tell planners of new screens."""

from collections.abc import Iterator

from bannerd.db.columns import UTC_NOW
from bannerd.migrations.schema_0002.triggers import Trigger

# MariaDB has no good source of random bytes before 10.10, so the signing key makes its secrets unguessable.
_RANDOM = {
    "sqlite": "lower(hex(randomblob(16)))",
    "postgresql": "replace(CAST(gen_random_uuid() AS text), '-', '')",
    "mysql": "LEFT(SHA2(CONCAT_WS('', (SELECT MAX(secret) FROM signing_keys), UUID(), RAND()), 256), 32)",
}
# When a zone is renamed instead, its old name is gone.
_MOVED = "NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone)"


def triggers(dialect: str) -> Iterator[Trigger]:
    end = f"UPDATE screen_history SET ends_at = {UTC_NOW[dialect]} WHERE ends_at IS NULL AND"
    touch = "INSERT INTO changes (zone) SELECT"
    updated = [
        f"{end} screen_id = OLD.id AND {_MOVED}",
        "UPDATE screen_history SET screen = NEW.name WHERE screen_id = OLD.id AND NEW.name <> OLD.name",
        *(f"{touch} {row}.zone WHERE {_MOVED}" for row in ("OLD", "NEW")),
    ]
    yield Trigger("screens", "AFTER INSERT", [f"{touch} NEW.zone"])
    yield Trigger("screens", "AFTER UPDATE", updated)
    yield Trigger("screens", "AFTER DELETE", [f"{end} screen_id = OLD.id", f"{touch} OLD.zone"])

    renamed = "UPDATE screen_history SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name"
    yield Trigger("zones", "AFTER UPDATE", [renamed], purpose="screens")
    yield Trigger("zones", "AFTER DELETE", [f"{end} zone = OLD.name"], purpose="screens")

    for event in ("INSERT", "UPDATE"):
        yield _giving_a_secret(dialect, event)


def _giving_a_secret(dialect: str, event: str) -> Trigger:
    if dialect == "sqlite":  # Its triggers cannot change a row on the way in.
        update = f"UPDATE screens SET secret = {_RANDOM[dialect]} WHERE id = NEW.id AND secret IS NULL"
        return Trigger("screens", f"AFTER {event}", [update], purpose="secret")
    secret = f"COALESCE(NEW.secret, {_RANDOM[dialect]})"
    body = [f"SET NEW.secret = {secret}"] if dialect == "mysql" else [f"NEW.secret := {secret}", "RETURN NEW"]
    return Trigger("screens", f"BEFORE {event}", body, purpose="secret")
