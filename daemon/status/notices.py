"""Tells the owner once when a trouble begins, and once when it ends."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from hashlib import sha256

from bannerd.daemon.book import is_overdue
from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.status.english import count
from bannerd.daemon.status.screens import silence_key
from bannerd.daemon.status.zone import TroubleWatch
from bannerd.db import Connection, Database, DatabaseError, notices
from bannerd.db.counting.screens import read_screens
from bannerd.db.notices import Notice

log = logging.getLogger(__name__)

_PAUSE_SECONDS = 10
# A change must last this long. After a restart, the plans and the screens need a moment to catch up.
_MUST_LAST = timedelta(seconds=10)
_SENDING = timedelta(minutes=5)
_RETRY = timedelta(seconds=30)
_MOST_LINES = 20


class Channel:
    """Sends messages to the owner by e-mail, chat or phone, through Apprise.

    `url` holds one or more addresses. It often has a password in it, so no error message repeats it.
    """

    def __init__(self, url: str) -> None:
        try:
            from apprise import Apprise, OverflowMode
        except ImportError:
            raise UserError(
                "notify_url is set, but Apprise is not installed. "
                "Install bannerd's \"notify\" extra: pip install '.[notify]' in a clone."
            ) from None
        services = Apprise()
        apprise_log = logging.getLogger("apprise")
        apprise_log.disabled = True  # It would log a mistyped address, password and all.
        try:
            is_known = services.add(url.strip())
        finally:
            apprise_log.disabled = False
        if not is_known or not len(services):
            raise UserError(
                "notify_url is not an address that Apprise knows. "
                "Give one such as ntfys://ntfy.example.com/ads, or jsons://example.com/hook for a webhook."
            )
        for service in services:  # Discord refuses more than 2,000 characters, and Pushover more than 1,024.
            if service.overflow_mode == OverflowMode.UPSTREAM:
                service.overflow_mode = OverflowMode.SPLIT
        self._services = [Apprise(service) for service in services]

    def send(self, title: str, body: str, *, good_news: bool) -> bool:
        """Returns whether any address took the message.

        If one did, trying again would send it there twice.
        """
        kind = "success" if good_news else "warning"
        taken = [bool(service.notify(body, title, kind, body_format="text")) for service in self._services]
        return any(taken)


class TroubleNotifier:
    """Compares the present troubles with those that the owner has been told of, and sends the difference.

    It keeps its state in the database, so any number of daemons may run one, and a restart repeats nothing.
    """

    def __init__(self, database: Database, channel: Channel, clock: Clock) -> None:
        self._database, self._channel, self._clock = database, channel, clock
        self._stopping = threading.Event()
        self._watch = TroubleWatch()
        self._unrecorded: list[Callable[[Connection], None]] = []

    def start(self) -> None:
        threading.Thread(target=self._repeat, name="notifier", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def check(self) -> None:
        """Notes what has begun and what has ended, and sends one message for each of the two."""
        self._record_sendings()
        begun, ended = self._take_what_is_due(self._clock())
        for due, is_over in ((begun, False), (ended, True)):
            if due:
                self._send(due, is_over)
        self._record_sendings()

    def _repeat(self) -> None:
        while not self._stopping.is_set():
            try:
                self.check()
            except DatabaseError as error:  # The planner and the servers log an outage already.
                log.debug("Troubles were not checked. %s", error)
            except Exception:
                log.exception("Checking for troubles failed, and will be tried again.")
            self._stopping.wait(_PAUSE_SECONDS)

    def _take_what_is_due(self, now: datetime) -> tuple[list[Notice], list[Notice]]:
        """Returns the notices of troubles that have begun and ended, and holds them against other daemons."""
        with self._database.read() as connection:
            troubles = _troubles(self._watch, connection, now)
            away = _screens_away(connection, now)
            if not troubles and not notices.read_notices(connection):
                return [], []
        with self._database.write() as connection:
            _note_changes(connection, troubles, away, now)
            free = [one for one in notices.read_notices(connection, lock=True) if not _is_held(one, now)]
            begun = [one for one in free if not one.told_at and _has_lasted(one, now)]
            over = [one for one in free if one.ended_at and now - one.ended_at >= _MUST_LAST]
            ended = [one for one in over if one.told_at]
            notices.delete_notices(connection, [one for one in over if one not in begun + ended])
            notices.update_notices(connection, begun + ended, held_until=now + _SENDING)
        return begun, ended

    def _send(self, due: list[Notice], is_over: bool) -> None:
        sent = self._channel.send(*_wording(due, is_over), good_news=is_over)
        now = self._clock()
        if not sent:
            log.warning("A notice could not be sent, and will be tried again. Check notify_url.")

        def record(connection: Connection) -> None:
            if not sent:
                notices.update_notices(connection, due, held_until=now + _RETRY)
            elif is_over:
                notices.delete_notices(connection, due)
            else:
                notices.update_notices(connection, due, told_at=now, held_until=None)

        self._unrecorded.append(record)

    def _record_sendings(self) -> None:
        """Stores what was sent. If the database is down, the records wait, so that nothing is sent twice."""
        while self._unrecorded:
            with self._database.write() as connection:
                self._unrecorded[0](connection)
            del self._unrecorded[0]


def _troubles(watch: TroubleWatch, connection: Connection, now: datetime) -> dict[str, str]:
    """Returns each trouble's message, by the digest of its key."""
    return {
        _digest(trouble.key): f"{trouble.zone}: {trouble.text}" if trouble.zone else trouble.text
        for trouble in watch.troubles(connection, now)
    }


def _screens_away(connection: Connection, now: datetime) -> set[str]:
    """Returns the digests of the troubles of all screens that are still silent.

    A silent screen is no trouble while its zone is closed, but it must not be reported as resolved.
    """
    screens = read_screens(connection)
    return {_digest(silence_key(screen)) for screen in screens if is_overdue(screen.last_seen_at, now)}


def _note_changes(connection: Connection, troubles: dict[str, str], away: set[str], now: datetime) -> None:
    known = {notice.digest: notice for notice in notices.read_notices(connection, lock=True)}
    lasting = troubles.keys() | away
    new = [Notice(digest, message, now) for digest, message in troubles.items() if digest not in known]
    back = [one for one in known.values() if one.ended_at and one.digest in troubles]
    gone = [one for one in known.values() if not one.ended_at and one.digest not in lasting]
    notices.insert_notices(connection, new)
    notices.update_notices(connection, back, ended_at=None)
    notices.update_notices(connection, gone, ended_at=now)


def _has_lasted(notice: Notice, now: datetime) -> bool:
    """Returns whether a trouble has lasted long enough to be told.

    A notice that was held before could not be sent, so it counts even if its trouble is over.
    """
    return notice.held_until is not None or (not notice.ended_at and now - notice.began_at >= _MUST_LAST)


def _is_held(notice: Notice, now: datetime) -> bool:
    """Returns whether a notice is being sent, or waits for a retry.

    A hold that ends far ahead was taken before the clock was set back, and does not count.
    """
    return notice.held_until is not None and now < notice.held_until <= now + 2 * _SENDING


def _wording(due: list[Notice], is_over: bool) -> tuple[str, str]:
    """Returns a title and a body. Twelve screens behind one dead router make one message."""
    lines = sorted(f"Resolved: {notice.message}" if is_over else notice.message for notice in due)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"And {len(lines) - _MOST_LINES:,} more. See `bannerd status`."]
    return f"bannerd: {count(len(due), 'trouble')} {'resolved' if is_over else 'began'}", "\n".join(lines)


def _digest(key: str) -> str:
    return sha256(key.encode(errors="replace")).hexdigest()
