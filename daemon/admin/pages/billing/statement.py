"""The month's statement, its CSV, its adjustments, and closing it."""

from datetime import date

from fastapi import Request, Response

from bannerd.daemon.actions import local_time
from bannerd.daemon.actions.billing import overview, statements
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin.downloads import attachment
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.paging import AskedMonth, PageNumber, months_around, page_of
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.pages.sending import add_consequence
from bannerd.daemon.admin.parameters import InContext, RowId
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.billing import to_csv
from bannerd.daemon.errors import Refusal, quoted

_ROWS_A_PAGE = 500


def statement(
    request: Request, context: InContext, month: AskedMonth, advertiser: str = "", page: PageNumber = 1
) -> Response:
    return _statement_page(request, context, month, advertiser, Form({"advertiser": advertiser}), page)


def statement_csv(context: InContext, month: AskedMonth, advertiser: str = "", by: str = "") -> Response:
    """Returns the statement as CSV. It is used for bookkeeping, so it never comes from the cache."""
    whole = statements.get_statement(context, month, advertiser or None)
    content = (
        to_csv(statements.sums_by(context, whole.rows, by), statements.StatementSum) if by else whole.to_csv()
    )
    return attachment(content.encode("utf-8-sig"), f"statement-{month:%Y-%m}{by and f'-by-{by}'}", "csv")


def add_adjustment(
    request: Request, context: InContext, month: AskedMonth, form: Submitted, advertiser: str = ""
) -> Response:
    with form.keeping_refusals():
        typed = form.given("advertiser", "amount", "note") | {
            "new_sponsor": bool(form.values.get("new_sponsor"))
        }
        name = form.values.get("advertiser", "").strip()
        if name and not statements.is_known_sponsor(context, name, month):
            add_consequence(
                request, f"No deal or bid names {quoted(name)}, so it goes on the statement as a new sponsor."
            )
        statements.add_adjustment(context, typed | {"month": month})
        return _back(request, month, advertiser, "adjusted")
    return _statement_page(request, context, month, advertiser, form)


def delete_adjustment(
    request: Request, context: InContext, adjustment_id: RowId, month: AskedMonth, advertiser: str = ""
) -> Response:
    statements.delete_adjustment(context, adjustment_id)
    return _back(request, month, advertiser, "adjustment-deleted")


def confirm_closing(request: Request, context: InContext, month: AskedMonth) -> Response:
    return _closing_page(request, context, month, Form({}))


def close_month(request: Request, context: InContext, month: AskedMonth, form: Submitted) -> Response:
    with form.keeping_refusals():
        seen, now = form.values.get("due"), statements.get_statement(context, month)
        if seen is not None and not now.closed and seen != f"{now.totals.due}":
            raise Refusal(409, "The figures have changed since this page was opened. Look at them again.")
        statements.close_month(context, month)
        return _back(request, month, "", "closed")
    return _closing_page(request, context, month, form)


def _closing_page(request: Request, context: Context, month: date, form: Form) -> Response:
    """Shows the totals to be closed. Closing cannot be undone, so they never come from the cache."""
    statement = statements.get_statement(context, month)
    if statement.closed:
        return _back(request, month, "", "closed")
    last_closed = statements.last_closed_month(context)
    return render(
        request, "billing/close", form.status, statement=statement, last_closed=last_closed, form=form
    )


def _back(request: Request, month: date, advertiser: str, done: str) -> Response:
    return redirect(request, "admin/statement", month=f"{month:%Y-%m}", advertiser=advertiser, done=done)


def _statement_page(
    request: Request, context: Context, month: date, advertiser: str, form: Form, page: int = 1
) -> Response:
    figures = overview.grouped_statement(context, month)
    grouped = figures.value.of(advertiser) if figures.value and advertiser else figures.value
    lines, by = grouped.lines if grouped else [], request.query_params.get("by", "")
    shown = page_of(lines, page, len(lines) + 1 if "whole" in request.query_params else _ROWS_A_PAGE)
    return render(
        request,
        "billing/statement",
        form.status,
        figures=figures,
        grouped=grouped,
        page=shown,
        by=by,
        sums=statements.sums_by(context, [row for _sponsor, row in lines], by) if by else [],
        deals=statements.deals_that_remain(context, [row for _sponsor, row in shown.rows]),
        month=month,
        around=months_around(month),
        this_month=local_time.today(context).replace(day=1),
        closed=month <= (statements.last_closed_month(context) or date.min),
        advertiser=advertiser,
        form=form,
    )


ROUTES = (
    Route("GET", "/statement", statement),
    Route("POST", "/statement", add_adjustment),
    Route("GET", "/statement/close", confirm_closing),
    Route("POST", "/statement/close", close_month, has_preview=True),
    Route("GET", "/statement.csv", statement_csv),
    Route("POST", "/adjustments/{adjustment_id}/delete", delete_adjustment),
)
