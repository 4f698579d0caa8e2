"""What caches are told, and how a conditional request is answered."""

from hashlib import blake2b

from fastapi import Request, Response


def etag_of(body: bytes) -> str:
    return f'"{blake2b(body, digest_size=8).hexdigest()}"'


def is_held(etag: str, if_none_match: str) -> bool:
    """Returns whether the client has this version. It also accepts the W/ that a compressing proxy adds."""
    return etag in if_none_match or if_none_match == "*"


def cached_until(until: int, now: float) -> dict[str, str]:
    """Returns the headers that let caches keep a reply until the Unix time `until`.

    nginx gets the exact end in X-Accel-Expires. That is a second earlier, because nginx keeps a reply through
    the whole second that is named.
    """
    return {"cache-control": f"public, max-age={int(until - now)}", "x-accel-expires": f"@{until - 1}"}


def cached_for(seconds: int) -> dict[str, str]:
    return {"cache-control": f"public, max-age={seconds}"}


def conditional(request: Request, body: bytes, media_type: str, headers: dict[str, str]) -> Response:
    etag = etag_of(body)
    if is_held(etag, request.headers.get("if-none-match", "")):
        return Response(status_code=304, headers=headers | {"etag": etag})
    return Response(body, media_type=media_type, headers=headers | {"etag": etag})
