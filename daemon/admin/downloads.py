"""Routes that answer with a file. The pages and the API share them."""

from collections.abc import Iterator

from fastapi import Response
from fastapi.responses import StreamingResponse

from bannerd.daemon import billing
from bannerd.daemon.admin.parameters import AskedDelivery, ZoneName

_MEDIA_TYPES = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}


def delivery_csv(zone: ZoneName, delivery: AskedDelivery) -> Response:
    """The delivery rows as CSV."""
    # Without the mark, Excel reads UTF-8 in the local code page.
    content = billing.to_csv(delivery.rows).encode("utf-8-sig")
    return attachment(content, f"{zone}-delivery-{delivery.first_day}-{delivery.last_day}", "csv")


def attachment(content: bytes | Iterator[str], name: str, extension: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    if isinstance(content, Iterator):
        return StreamingResponse(content, media_type=_MEDIA_TYPES[extension], headers=headers)
    return Response(content, media_type=_MEDIA_TYPES[extension], headers=headers)
