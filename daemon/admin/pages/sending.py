"""What every form of the dashboard gets, with no code of its own.

A page puts `{{ parts.key() }}` into its form. Its POST route takes `InContext`, calls an action, and answers
with a redirect or a page. Then:

- Sent twice, the form acts once, on any server. The second request gets the reply of the first.
- If a row that it changes was edited after its page was made, it is refused with 409. A form with
  `fields.opened_with()` is refused only for a field that both have changed.
- If its edits take an ad off the air, oversell or change money, they are rolled back, and a page names
  the consequences and asks. Add a new kind of consequence to `actions/consequences.py`. For one that no edit
  shows, call `add_consequence(request, sentence)` before the action.
- What was typed comes back after any refusal, and after a login that had ended. To show errors beside
  their fields, call the action within `form.keeping_refusals()` and render the form again.

`Route(..., has_preview=True)` is for a form that has shown all its consequences itself, and checks that they
still hold: it only acts once. `Route(..., reads_only=True)` is for a form that changes nothing.
A request that comes from no page, such as a script's, has no `page_id` and is asked nothing. It is
refused if it books a deal that does not fit, unless it sends the field `oversell`.
"""

import json
import re
import secrets
import zlib
from contextlib import suppress
from hashlib import sha256

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from bannerd.daemon.actions.submissions import (
    AlreadySent,
    NotAgreed,
    Submission,
    read_page_facts,
    refusing_to_oversell,
)
from bannerd.daemon.admin.guard import Handler
from bannerd.daemon.admin.pages.forms import Form, submitted
from bannerd.daemon.admin.pages.rendering import render, way_back
from bannerd.daemon.admin.refusals import FORESEEN
from bannerd.daemon.admin.routes import Route
from bannerd.db import DatabaseError

_PAGE_ID = re.compile(r"([0-9]{1,18})-[0-9a-f]{16}")
_LARGEST_REPLY_BYTES = 4_000_000


async def answer(route: Route, handler: Handler, request: Request) -> Response:
    """Runs a page's handler with the checks that this module's docstring lists."""
    form = await submitted(request) if request.method == "POST" else Form()
    page_id = _PAGE_ID.fullmatch(form.values.get("page_id", ""))
    seen = int(page_id[1]) if page_id else 0
    request.state.page_id = f"{seen}-{secrets.token_hex(8)}"
    try:  # The newest edit's id is read before the page's rows, so that no edit can slip in between.
        facts = request.state.facts = await run_in_threadpool(read_page_facts, request.state.context)
        request.state.page_id = f"{facts.newest_edit_id}-{secrets.token_hex(8)}"
    except DatabaseError:
        if request.method != "POST":
            raise
    if not page_id and form.values.get("state") == "booked" and not form.values.get("oversell"):
        request.state.context = refusing_to_oversell(request.state.context)
    if not page_id or route.reads_only:
        return await handler(request)
    submission = request.state.submission = Submission(
        request.state.context,
        await _digest(request),
        seen,
        agreed=form.values.pop("agreed", ""),
        deal=request.query_params.get("name") if route.path.startswith("/deal/") else None,
        changed_fields=None if form.opened_with is None else form.changed(*form.values),
        has_preview=route.has_preview,
    )
    request.state.context = submission.watched_context()
    try:
        return await _once(submission, handler, request)
    except NotAgreed as question:
        shown = {"consequences": question.consequences, "agreed": question.digest}
        return render(request, "confirm", 409, form=form, back=way_back(request, form), **shown)
    except AlreadySent:
        return _sent_before(request, form)


def add_consequence(request: Request, consequence: str) -> None:
    """Adds a sentence to those that the seller must agree to before the request's action is stored."""
    if submission := getattr(request.state, "submission", None):
        submission.further_consequences.append(consequence)


async def _once(submission: Submission, handler: Handler, request: Request) -> Response:
    """Runs the handler and stores its reply, or returns the stored reply if the form was sent before."""
    if earlier := await _earlier_reply(submission):
        return earlier
    reply = None
    try:
        response = await handler(request)
        if response.status_code < 400:
            reply = _packed(response)
            if len(reply) > _LARGEST_REPLY_BYTES:
                reply = _packed(_sent_before(request, Form()))
            return response
    except (AlreadySent, NotAgreed, *FORESEEN):
        # The other half of a double click may have got there first, and be the cause.
        if not submission.claimed and (earlier := await _earlier_reply(submission)):
            return earlier
        raise
    finally:
        with suppress(DatabaseError):  # The claim stays, so the form still cannot act twice.
            if submission.claimed:
                await run_in_threadpool(submission.finish, reply)
    return response if submission.claimed else await _earlier_reply(submission) or response


async def _earlier_reply(submission: Submission) -> Response | None:
    with suppress(DatabaseError):  # The handler meets the outage too, and shows the form again.
        if packed := await run_in_threadpool(submission.earlier_reply):
            status, headers, body = json.loads(zlib.decompress(packed))
            return Response(body, status, headers)
    return None


def _packed(response: Response) -> bytes:
    reply = response.status_code, dict(response.headers), bytes(response.body).decode()
    return zlib.compress(json.dumps(reply).encode())


async def _digest(request: Request) -> str:
    """Returns a hash that identifies the form and its values.

    It leaves out the fields that a new login or an agreement adds. A repeated field counts by its last value.
    """
    sent = {
        name: (value.filename, value.size) if isinstance(value, UploadFile) else value
        for name, value in (await request.form()).multi_items()
        if name not in ("form_key", "agreed", "opened_with") and getattr(value, "filename", True)
    }
    return sha256(
        json.dumps([request.scope["path"], request.url.query, sent], sort_keys=True).encode()
    ).hexdigest()


def _sent_before(request: Request, form: Form) -> Response:
    message = "This form was sent before, so it was not acted on again. Go back to see what came of it."
    return render(request, "refused", title="Sent already", message=message, back=way_back(request, form))
