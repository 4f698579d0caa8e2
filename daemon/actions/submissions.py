"""Running a form's action once, and only after the seller has agreed to its consequences.

Before a transaction commits, the edits that it has logged are read back. So every action is checked in the
same way, whatever it changes, and an action that is stopped leaves nothing behind.
"""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from datetime import timedelta
from hashlib import sha256
from typing import Any, NamedTuple

from bannerd.daemon.actions.consequences import NOUNS, consequences_of, overselling_by
from bannerd.daemon.actions.context import Context
from bannerd.daemon.errors import Refusal, quoted
from bannerd.db import Connection, Database
from bannerd.db.billing import ledger
from bannerd.db.history import edits, submissions
from bannerd.db.history.edits import Edit
from bannerd.db.sales import browsing, deals

_KEPT_FOR = timedelta(days=14)
_LONGEST_WAIT_SECONDS = 30


class PageFacts(NamedTuple):
    """What every page reads from the database. `titles` has each zone's title by its name."""

    newest_edit_id: int
    currency: str
    titles: dict[str, str]


class AlreadySent(Exception):
    """Another request has acted on the same form, or is doing so."""


class NotAgreed(Exception):
    """The seller has not yet seen these consequences. Sending `digest` back agrees to exactly these."""

    def __init__(self, consequences: Sequence[str]) -> None:
        self.consequences = consequences
        self.digest = sha256(repr(consequences).encode()).hexdigest()[:16]


@dataclass
class Submission:
    """A form that was sent. `digest` is the same whenever the same form is sent with the same values."""

    context: Context
    digest: str
    seen_edit_id: int
    """The newest edit when the form's page was made."""
    agreed: str = ""
    deal: str | None = None
    """The deal that the form is about, if any. Its page is stale once the deal or a line has changed."""
    changed_fields: Collection[str] | None = None
    """The fields that an editing form changes. Someone else's edit of any other field is no conflict."""
    has_preview: bool = False
    further_consequences: list[str] = field(default_factory=list)
    claimed: bool = False

    def watched_context(self) -> Context:
        """Returns the context for the form's action. Each of its writes runs in `transaction`."""
        return replace(self.context, database=_WatchedDatabase(self.context.database, self.transaction))

    def _require_agreement(self, consequences: Sequence[str]) -> None:
        """Raises `NotAgreed` unless the seller has agreed to exactly these consequences.

        If the seller answered "no", it raises a refusal instead, so that the form comes back with what was
        typed.
        """
        if consequences and self.agreed == "no":
            raise Refusal(409, "Nothing is saved yet.")
        if consequences and (question := NotAgreed(consequences)).digest != self.agreed:
            raise question

    def earlier_reply(self) -> bytes | None:
        """Returns the reply that the same form got before, or None if the form has not been acted on.

        If another request is acting on the form, it waits for that request's reply.
        """
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while time.monotonic() < deadline:
            with self.context.database.read() as connection:
                row = submissions.read_submission(connection, self.digest)
            if row is None or row["reply"] is not None:
                return bytes(row["reply"]) if row else None
            if row["made_at"] < self.context.clock() - timedelta(seconds=4 * _LONGEST_WAIT_SECONDS):
                break  # Its server stopped before it could answer.
            time.sleep(0.1)
        raise AlreadySent

    def finish(self, reply: bytes | None) -> None:
        """Stores the reply for a repeat of the form.

        None means that the form was refused and may be sent again.
        """
        with self.context.database.write() as connection:
            submissions.delete_submissions_before(connection, self.context.clock() - _KEPT_FOR)
            if reply is None:
                submissions.delete_submission(connection, self.digest)
            else:
                submissions.store_reply(connection, self.digest, reply)

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Yields a write transaction that records the form, and checks the action's edits before it commits.

        The record and the edits are therefore stored together or not at all.
        """
        now = self.context.clock()
        with self.context.database.write() as connection:
            if not (self.claimed or submissions.claim_submission(connection, self.digest, now)):
                raise AlreadySent
            newest = edits.latest_edit_id(connection)
            yield connection
            if not self.has_preview:
                if made := _own_edits(self.context, connection, newest):
                    self._require_fresh_page(connection, made)
                self._require_agreement(consequences_of(connection, made, now) + self.further_consequences)
        self.claimed = True

    def _require_fresh_page(self, connection: Connection, made: list[Edit]) -> None:
        """Refuses if a row that the form changes or is about has been edited since its page was made."""
        rows = {(edit.table_name, edit.row_key) for edit in made if edit.old}
        if self.deal:
            rows |= {("bids", f"{line['id']}") for line in deals.read_lines(connection, [self.deal])}
            rows.add(("deals", self.deal))
        own = {edit.id for edit in made}
        for table in NOUNS:
            for edit in edits.edits_of_rows(connection, table, [key for its, key in rows if its == table]):
                clashes = self.changed_fields is None or edit.changed_columns & {*self.changed_fields}
                if clashes and edit.id > self.seen_edit_id and edit.id not in own:
                    name = (edit.new or edit.old or {}).get("name")
                    raise Refusal(
                        409,
                        f"The {NOUNS[table]}{f' {quoted(name)}' if name else ''} has changed since this page "
                        "was opened, so nothing was done. Look at it again before you decide.",
                    )


def read_page_facts(context: Context) -> PageFacts:
    with context.database.read() as connection:
        currency = ledger.read_bookkeeping(connection).currency or ""
        return PageFacts(edits.latest_edit_id(connection), currency, browsing.zone_titles(connection))


def refusing_to_oversell(context: Context) -> Context:
    """Returns a context whose transactions are rolled back and refused if they oversell."""

    @contextmanager
    def transaction() -> Iterator[Connection]:
        with context.database.write() as connection:
            newest = edits.latest_edit_id(connection)
            yield connection
            made = _own_edits(context, connection, newest)
            if oversold := overselling_by(connection, made, context.clock()):
                remedy = "Change it, make it an offer, or send `oversell=on` too."
                raise Refusal(409, f"It does not fit, so it is not booked. {oversold[0]} {remedy}")

    return replace(context, database=_WatchedDatabase(context.database, transaction))


def _own_edits(context: Context, connection: Connection, after_id: int) -> list[Edit]:
    """Returns the edits of the open transaction.

    Edits that a second connection sees too are someone else's.
    """
    found = edits.edits_after(connection, after_id)
    if not found or connection.dialect.name == "sqlite":
        return found
    with context.database.read() as outside:
        committed = {edit.id for edit in edits.edits_after(outside, after_id)}
    return [edit for edit in found if edit.id not in committed]


class _WatchedDatabase(Database):
    """A database whose writes go through `transaction`, which checks them before they are committed."""

    def __init__(
        self, database: Database, transaction: Callable[[], AbstractContextManager[Connection]]
    ) -> None:
        self._watched, self._checked_transaction = database, transaction

    def __getattr__(self, name: str) -> Any:
        return getattr(self._watched, name)

    def read(self) -> AbstractContextManager[Connection]:
        return self._watched.read()

    def write(self) -> AbstractContextManager[Connection]:
        return self._checked_transaction()
