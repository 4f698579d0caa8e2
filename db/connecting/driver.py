"""What differs between the databases, behind one interface."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from sqlalchemy import URL, Connection


@dataclass(frozen=True)
class Patience:
    """The seconds to wait for a lock, and for a server that sends nothing. None means no limit."""

    lock_seconds: int
    silence_seconds: int | None


CONNECT_SECONDS = 5
# Frees the locks of a process that froze in the middle of a transaction.
IDLE_TRANSACTION_SECONDS = 30


class Driver(ABC):
    url: URL
    """The URL for SQLAlchemy, which turns it into the `options` that `connect` is given."""

    def __init__(self, url: URL, patience: Patience) -> None:
        self.url = url
        self.patience = patience

    @abstractmethod
    def connect(self, arguments: list[Any], options: dict[str, Any]) -> Any:
        """Returns a connection that is ready for use, or refuses a server that bannerd cannot work on."""

    @abstractmethod
    def begin(self, writing: bool) -> str:
        """Returns the SQL that begins a transaction. A reading one sees the same data throughout."""

    @abstractmethod
    def read_only(self, connection: Connection) -> bool:
        """Returns whether a write would be refused, without taking a lock."""

    @abstractmethod
    def refused_as_read_only(self, error: BaseException) -> bool:
        """Returns whether this error of the driver's says that the database is read-only."""

    @abstractmethod
    def begin_migration(self, connection: Connection) -> None:
        """Begins a transaction, once no other process is migrating."""
