"""Telling a repeated view or click from a new one, whichever server it reaches."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import chain

from bannerd.daemon.serving.counting.batch import DIGEST_BYTES, Visits
from bannerd.db import Connection
from bannerd.db.counting import receipts
from bannerd.db.counting.receipts import Block, ReceiptGroup

# A batch can be written twice, the second time late, if a server dies just after writing it.
LINGER = timedelta(hours=1)

# Rows of this size waste little of a storage page, on all three databases.
_BLOCK_BYTES = 240 * DIGEST_BYTES
_MOST_REMEMBERED_BLOCKS = 8192


class Receipts:
    """Keeps the digests of visits in blocks, so that none costs a row or an index entry of its own.

    A repeat has the same token, so only the blocks of its zone and of its minute of expiry are searched.
    """

    def __init__(self) -> None:
        self._full_blocks: dict[int, bytes] = {}  # They never change, so each is fetched once.

    def enter(
        self, connection: Connection, visits: list[Visits], now: datetime, unpacked_until: datetime | None
    ) -> list[tuple[Visits, int]]:
        """Stores the new digests, and returns each entry with its number of new ones.

        The caller must have locked their zones. Tokens that expire by `unpacked_until` are looked up among
        the receipts of release 1.0 too.
        """
        by_group: defaultdict[ReceiptGroup, list[Visits]] = defaultdict(list)
        for entry in visits:
            by_group[ReceiptGroup(entry.key.zone, _next_minute(entry.expires_at))].append(entry)
        stored = self._read(connection, by_group)
        counts: list[tuple[Visits, int]] = []
        changed: list[Block] = []
        for group, entries in by_group.items():
            new = set(chain.from_iterable(_numbers(entry.digests) for entry in entries))
            for digests in stored[group].values():
                new.difference_update(_numbers(digests))
            if unpacked_until and min(entry.expires_at for entry in entries) <= unpacked_until.timestamp():
                new.difference_update(_numbers(receipts.find_unpacked(connection, _packed(new))))
            # After an outage LINGER starts from now, since other servers may still deliver repeats.
            changed += _blocks(group, stored[group], _packed(new), max(now, group.expires_at) + LINGER)
            for entry in entries:
                before = len(new)
                new.difference_update(_numbers(entry.digests))
                counts.append((entry, before - len(new)))
        receipts.write_blocks(connection, changed)
        return counts

    def _read(
        self, connection: Connection, groups: dict[ReceiptGroup, list[Visits]]
    ) -> defaultdict[ReceiptGroup, dict[int, bytes]]:
        """Returns each group's blocks by id, oldest first."""
        places = receipts.list_blocks(connection, groups)
        known = self._full_blocks
        fetched = receipts.read_blocks(connection, places.keys() - known.keys())
        stored: defaultdict[ReceiptGroup, dict[int, bytes]] = defaultdict(dict)
        for block_id, group in sorted(places.items()):
            if digests := known.get(block_id) or fetched.get(block_id):
                stored[group][block_id] = digests
        known |= {block_id: digests for block_id, digests in fetched.items() if len(digests) == _BLOCK_BYTES}
        for block_id in sorted(known)[:-_MOST_REMEMBERED_BLOCKS]:
            del known[block_id]
        return stored


def _blocks(
    group: ReceiptGroup, stored: dict[int, bytes], digests: bytes, kept_until: datetime
) -> Iterator[Block]:
    """Yields the blocks that take these digests: first the group's last one, if it has room."""
    block_id = next(reversed(stored), None)
    if digests and block_id is not None and len(stored[block_id]) < _BLOCK_BYTES:
        digests = stored[block_id] + digests
    else:
        block_id = None
    for start in range(0, len(digests), _BLOCK_BYTES):
        yield Block(None if start else block_id, group, kept_until, digests[start : start + _BLOCK_BYTES])


def _next_minute(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds + -seconds % 60, UTC)


def _numbers(digests: bytes) -> memoryview:
    return memoryview(digests).cast("q")


def _packed(numbers: set[int]) -> bytes:
    return array("q", numbers).tobytes()
