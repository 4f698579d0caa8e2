"""Signed tokens, which say that a bid was on air at some time. Every server makes and accepts the same."""

import hmac
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from typing import Literal

Action = Literal["view", "click"]

GRACE_SECONDS = 1800
_CLOCK_SKEW_SECONDS = 10
_SIGNATURE_BYTES = 12
_DESIGN_BYTES = 9
# Thirty bytes, or thirty-nine with a design, fill their characters exactly, so a token has one spelling.
_SHAPE = re.compile(r"[A-Za-z0-9_-]{40}([A-Za-z0-9_-]{12})?")


@dataclass(frozen=True, slots=True)
class Showing:
    """What a token says: that a design of a bid was on air between two times, in Unix seconds.

    `design_id` is 0 for the bid's own design. A negative `bid_id` stands for a zone that shows no ad.
    """

    bid_id: int
    starts_at: int
    ends_at: int
    design_id: int = 0

    @property
    def expires_at(self) -> int:
        return self.ends_at + GRACE_SECONDS

    def counts_at(self, instant: float) -> bool:
        return self.starts_at - _CLOCK_SKEW_SECONDS <= instant < self.expires_at


@lru_cache(maxsize=16_384)
def empty_zone_id(zone: str) -> int:
    """Returns the number that a token holds in place of a bid's id when this zone shows no ad."""
    return -1 - int.from_bytes(blake2b(zone.encode(), digest_size=7).digest())


def sign(key: bytes, action: Action, showing: Showing) -> str:
    claim = (
        showing.bid_id.to_bytes(8, signed=True)
        + showing.starts_at.to_bytes(5, signed=True)
        + showing.ends_at.to_bytes(5, signed=True)
        + (showing.design_id.to_bytes(_DESIGN_BYTES, signed=True) if showing.design_id else b"")
    )
    return urlsafe_b64encode(claim + _signature(key, action, claim)).decode()


def verify(key: bytes, action: Action, token: str) -> Showing | None:
    """Returns the token's showing, or None unless `sign` made it with this key and for this action."""
    if not _SHAPE.fullmatch(token):
        return None
    raw = urlsafe_b64decode(token)
    claim, signature = raw[:-_SIGNATURE_BYTES], raw[-_SIGNATURE_BYTES:]
    if not hmac.compare_digest(signature, _signature(key, action, claim)):
        return None
    parts = (claim[:8], claim[8:13], claim[13:18], claim[18:])
    return Showing(*(int.from_bytes(part, signed=True) for part in parts))


def _signature(key: bytes, action: Action, claim: bytes) -> bytes:
    return hmac.digest(key, action.encode() + claim, "sha256")[:_SIGNATURE_BYTES]
