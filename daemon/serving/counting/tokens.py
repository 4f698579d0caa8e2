"""Signed tokens, which say that a bid was on air at some time. Every server makes and accepts the same."""

import hmac
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from typing import Literal

Action = Literal["view", "click"]

GRACE_SECONDS = 1800
_CLOCK_SKEW_SECONDS = 10
_SIGNATURE_BYTES = 12
# Thirty bytes fill forty characters exactly, so a token has only one spelling.
_SHAPE = re.compile(r"[A-Za-z0-9_-]{40}")


@dataclass(frozen=True, slots=True)
class Showing:
    bid_id: int
    starts_at: int
    ends_at: int

    @property
    def expires_at(self) -> int:
        return self.ends_at + GRACE_SECONDS

    def counts_at(self, moment: float) -> bool:
        return self.starts_at - _CLOCK_SKEW_SECONDS <= moment < self.expires_at


def sign(key: bytes, action: Action, showing: Showing) -> str:
    claim = (
        showing.bid_id.to_bytes(8, signed=True)
        + showing.starts_at.to_bytes(5, signed=True)
        + showing.ends_at.to_bytes(5, signed=True)
    )
    return urlsafe_b64encode(claim + _signature(key, action, claim)).decode()


def verify(key: bytes, action: Action, token: str) -> Showing | None:
    """None unless `sign` made it, with this key and for this action."""
    if not _SHAPE.fullmatch(token):
        return None
    raw = urlsafe_b64decode(token)
    claim, signature = raw[:-_SIGNATURE_BYTES], raw[-_SIGNATURE_BYTES:]
    if not hmac.compare_digest(signature, _signature(key, action, claim)):
        return None
    return Showing(*(int.from_bytes(part, signed=True) for part in (claim[:8], claim[8:13], claim[13:])))


def _signature(key: bytes, action: Action, claim: bytes) -> bytes:
    return hmac.digest(key, action.encode() + claim, "sha256")[:_SIGNATURE_BYTES]
