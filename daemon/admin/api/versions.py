"""`ETag` and `If-Match`, which let a program change a row only if nobody else has since it was read."""

from collections.abc import Callable
from hashlib import sha256
from typing import Annotated, TypeVar

from fastapi import Depends, Header, Response
from pydantic_core import to_json

from bannerd.daemon.errors import Refusal

Shown = TypeVar("Shown")


def tagged(response: Response, shown: Shown) -> Shown:
    """Sets the reply's `ETag` to that of the row or model, and returns it unchanged."""
    response.headers["ETag"] = _etag(shown)
    return shown


def _etag(shown: object) -> str:
    """Returns a hash of the row.

    It leaves out a deal's bill, worth and views, which change without an edit.
    """
    stored = to_json(shown, exclude={"bill", "worth", "goal"}, fallback=str)
    return f'"{sha256(stored).hexdigest()[:24]}"'


async def _precondition(
    if_match: Annotated[str | None, Header(description="The ETag of the last reading. Optional.")] = None,
) -> Callable[[object], None] | None:
    if if_match is None or if_match.strip() == "*":
        return None
    # A proxy that compresses replies marks their tags as weak, and a shell easily eats the quotes.
    accepted = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}

    def check(shown: object) -> None:
        if _etag(shown).strip('"') not in accepted:
            raise Refusal(412, "It has changed since you read it, so nothing was saved. Read it again.")

    return check


IfMatch = Annotated[Callable[[object], None] | None, Depends(_precondition)]
