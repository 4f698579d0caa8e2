"""The main process's use of the database: checking its schema, then planning and telling of troubles."""

import asyncio
import logging
from functools import partial
from typing import TYPE_CHECKING

from bannerd.daemon.clock import system_clock
from bannerd.daemon.process.restores import RestoreWatch
from bannerd.daemon.process.threads import in_thread
from bannerd.daemon.settings import Settings
from bannerd.db import Database, DatabaseError, SchemaError, require_schema
from bannerd.db.billing.ledger import share_currency

if TYPE_CHECKING:
    from bannerd.daemon.planning import Planner
    from bannerd.daemon.status import TroubleNotifier

log = logging.getLogger(__name__)

_ANSWER_SECONDS = 3
_RETRY_SECONDS = 2
_CLOSE_SECONDS = 1
_POSTING_SECONDS = 10
_WATCHING_SECONDS = 1


class Backend:
    def __init__(self, settings: Settings) -> None:
        self.database = Database(settings.db)
        self._settings = settings
        self._checked = False
        self._planner: Planner | None = None
        self._notifier = self._new_notifier()
        self._starting: asyncio.Task[None] | None = None

    def suits(self, settings: Settings) -> bool:
        """Returns whether these reloaded settings leave the backend's own settings unchanged."""
        names: tuple[str, ...] = ("db", "solvers", "retention_days", "plan_detail_days", "play_detail_days")
        names += ("currency", "notify_url")
        return all(getattr(settings, name) == getattr(self._settings, name) for name in names)

    async def check(self) -> None:
        """Creates the schema in an empty database, and refuses that of another release."""
        await in_thread(partial(require_schema, self.database, create=True))
        await in_thread(partial(share_currency, self.database, self._settings.currency))
        self._checked = True

    async def check_or_use_snapshot(self) -> None:
        """Checks the schema. If the database is away but a snapshot is on disk, goes on without it."""
        checking = asyncio.ensure_future(self.check())
        try:
            await asyncio.wait_for(asyncio.shield(checking), _ANSWER_SECONDS)
        except SchemaError:
            raise
        except (DatabaseError, TimeoutError) as error:
            if self._has_snapshot():
                checking.cancel()
                reason = f"{error}" or f"The database {self.database.name} does not answer."
                log.warning("%s Starting from the last snapshot.", reason)
            else:
                await checking

    def start(self) -> None:
        self._starting = asyncio.create_task(self._start())

    def responsive(self) -> bool:
        if self._starting and self._starting.done():
            self._starting.result()  # Raises, if the planner could not start.
        return self._planner is None or self._planner.responsive()

    async def stop(self) -> None:
        if self._notifier:
            self._notifier.stop()
        if self._starting:
            self._starting.cancel()
            self._starting = None
        if planner := self._planner:
            self._planner = None
            await in_thread(planner.stop)

    async def close(self) -> None:
        """Closes the pool, which folds SQLite's log into its file. The file is then safe to copy."""
        await asyncio.wait([in_thread(self.database.close)], timeout=_CLOSE_SECONDS)

    async def _start(self) -> None:
        await self._await_database()
        if self._settings.role != "server":
            self._start_planner()
        if self._notifier:  # In every role, so that a server can tell of a planner that is gone.
            self._notifier.start()
        restores = RestoreWatch(self.database, self._settings, system_clock)
        while True:
            await in_thread(restores.look)
            await asyncio.sleep(_WATCHING_SECONDS)

    def _new_notifier(self) -> "TroubleNotifier | None":
        if not (url := self._settings.notify_url):
            return None
        from bannerd.daemon.status import Channel, TroubleNotifier

        return TroubleNotifier(self.database, Channel(url.get_secret_value()), system_clock)

    def _start_planner(self) -> None:
        from bannerd.daemon.billing import post_days, sum_old_plays
        from bannerd.daemon.planning import Planner

        kept = self._settings.model_dump(include={"solvers", "retention_days", "plan_detail_days"})
        self._planner = Planner(self.database, **kept, clock=system_clock)
        self._planner.add_chore(_POSTING_SECONDS, lambda: post_days(self.database, system_clock()))
        if days := self._settings.play_detail_days:
            self._planner.add_chore(3600, lambda: sum_old_plays(self.database, system_clock(), days))
        self._planner.start()

    async def _await_database(self) -> None:
        refusal = None
        while not self._checked:
            try:
                await self.check()
            except DatabaseError as error:
                if isinstance(error, SchemaError) and f"{error}" != refusal:
                    refusal = f"{error}"
                    log.error("%s", refusal)
                await asyncio.sleep(_RETRY_SECONDS)

    def _has_snapshot(self) -> bool:
        from bannerd.daemon.serving import has_snapshot

        return self._settings.role != "planner" and has_snapshot(self.database, self._settings)
