"""Logs on standard error, one line an event: as text, as text for the journal, or as JSON."""

import json
import logging
import sys
import threading
from datetime import UTC, datetime
from types import TracebackType

from bannerd.daemon.process import systemd
from bannerd.daemon.settings import Settings

_SYSLOG_PRIORITIES = {"debug": 7, "info": 6, "warning": 4, "error": 3, "critical": 2}


def configure_logs(settings: Settings) -> None:
    handler = logging.StreamHandler()
    if settings.log_format == "json":
        handler.setFormatter(_Json())
    else:
        handler.setFormatter(_Journal() if systemd.logs_to_journal() else _Text())
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    # Below warnings, libraries log every job and statement, with its values.
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    logging.getLogger("bannerd").setLevel(level)
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # A full disk under the log is no reason for more output.
    sys.excepthook = _log_uncaught
    threading.excepthook = lambda raised: _log_uncaught(*raised[:3])


def _log_uncaught(kind: type[BaseException], error: BaseException | None, _: TracebackType | None) -> None:
    if kind is not SystemExit:
        logging.getLogger("bannerd").critical("Unexpected error.", exc_info=error)


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"{_time(record)} {record.levelname.lower():7} {_one_line(super().format(record))}"


class _Journal(logging.Formatter):
    """The journal adds the time itself, and reads the level from the prefix."""

    def format(self, record: logging.LogRecord) -> str:
        return f"<{_SYSLOG_PRIORITIES.get(record.levelname.lower(), 6)}>{_one_line(super().format(record))}"


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        event = {
            "time": _time(record),
            "level": record.levelname.lower(),
            "pid": record.process,
            "message": record.getMessage(),
        }
        if record.exc_info:
            event["traceback"] = self.formatException(record.exc_info)
        return json.dumps(event)


def _time(record: logging.LogRecord) -> str:
    moment = datetime.fromtimestamp(record.created, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _one_line(text: str) -> str:
    """Escapes what would start a line or move a terminal's cursor."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text.rstrip())
