"""What was delivered, what each sponsor owes, and the history of edits."""

from datetime import date
from typing import Annotated, Any, Literal

from fastapi import Body, Query, Response

from bannerd.daemon.actions.billing import history, statements
from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.downloads import attachment
from bannerd.daemon.admin.parameters import AskedDelivery, InContext, RowId
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.billing import DeliveryRow, StatementRow

_Month = Annotated[str | None, Query(max_length=10, description="Such as 2027-03. Default: this month.")]
_Name = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]
_Id = Annotated[int | None, Query(ge=0, lt=2**63)]


def get_statement(context: InContext, month: _Month = None, advertiser: _Name = None) -> list[StatementRow]:
    """A row for each bid that was sold in the month, and for each adjustment."""
    return statements.get_statement(context, month, advertiser).rows


def get_statement_sums(
    context: InContext, by: Literal["zone", "tag"], month: _Month = None, advertiser: _Name = None
) -> list[statements.StatementSum]:
    """The statement's rows, added up by zone or by tag. A zone counts under each of its tags."""
    return statements.sums_by(context, statements.get_statement(context, month, advertiser).rows, by)


def statement_csv(context: InContext, month: _Month = None, advertiser: _Name = None) -> Response:
    """The statement's rows as CSV."""
    statement = statements.get_statement(context, month, advertiser)
    return attachment(statement.to_csv().encode("utf-8-sig"), f"statement-{statement.month:%Y-%m}", "csv")


def add_adjustment(context: InContext, values: Annotated[dict[str, Any], Body()]) -> StatementRow:
    """Takes `advertiser`, `month`, `amount`, `note` and maybe `deal`. The amount is added to what is due.

    A name that is nearly a known sponsor's is refused, unless `new_sponsor` is true.
    """
    return statements.add_adjustment(context, values)


def delete_adjustment(context: InContext, adjustment_id: RowId) -> None:
    statements.delete_adjustment(context, adjustment_id)


def close_month(
    context: InContext, month: Annotated[str, Body(embed=True, max_length=10)]
) -> dict[str, date]:
    """Closes this month and all earlier ones for good, or answers 409 if it is not over in every zone."""
    return {"closed_through": statements.close_month(context, month)}


def get_history(
    context: InContext, zone: _Name = None, deal: _Name = None, bid_id: _Id = None, before_id: _Id = None
) -> list[history.Change]:
    """The edits of one bid, deal or zone, or else the hundred latest of all. Newest first."""
    for table_name, key in ("bids", bid_id), ("deals", deal), ("zones", zone):
        if key is not None:
            return history.history_of(context, table_name, f"{key}")
    return history.recent_history(context, before_id)


def get_delivery(delivery: AskedDelivery) -> list[DeliveryRow]:
    """What each bid was promised and what it got, day by day."""
    return delivery.rows


ROUTES = (
    Route("GET", "/statement", get_statement),
    Route("GET", "/statement/sums", get_statement_sums),
    Route("GET", "/statement.csv", statement_csv),
    Route("POST", "/adjustments", add_adjustment, 201),
    Route("DELETE", "/adjustments/{adjustment_id}", delete_adjustment, 204),
    Route("POST", "/close", close_month),
    Route("GET", "/history", get_history),
    Route("GET", ZONE + "/delivery", get_delivery),
    Route("GET", ZONE + "/delivery.csv", downloads.delivery_csv),
)
