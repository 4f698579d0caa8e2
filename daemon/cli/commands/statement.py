"""bannerd statement"""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Csv, Db, Json, open_context, require_one_format
from bannerd.daemon.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from bannerd.daemon.actions.billing.statements import Statement

_AMOUNTS = ("sold", "credit", "adjustment", "due")


def command(
    month: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Default: this month.")] = None,
    advertiser: Annotated[str | None, typer.Option(metavar="NAME", help="One sponsor's rows.")] = None,
    by: Annotated[str | None, typer.Option(metavar="zone|tag", help="Sums in place of rows.")] = None,
    as_csv: Csv = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Show what each sponsor owes for a month."""
    from bannerd.daemon.actions.billing.statements import StatementSum, get_statement, sums_by
    from bannerd.daemon.billing import to_csv
    from bannerd.daemon.settings import load_settings
    from bannerd.db.billing.ledger import share_currency

    require_one_format(as_csv, as_json)
    context = open_context(db, config)
    statement = get_statement(context, month, advertiser)
    sums = sums_by(context, statement.rows, by) if by else None
    if as_json:
        print_json(statement.rows if sums is None else sums)
    elif as_csv:
        sys.stdout.write(statement.to_csv() if sums is None else to_csv(sums, StatementSum))
    elif statement.rows:
        if sums:
            lines = [[one.name or f"(no {by})", *(getattr(one, name) for name in _AMOUNTS)] for one in sums]
            print_table([f"{by}", *_AMOUNTS], lines)
        else:
            _print_rows(statement)
        currency = share_currency(context.database, load_settings(config, db=db).currency)
        say(f"Due for {statement.month:%B %Y}: {statement.totals.due:,} {currency}".strip())
        say("The month is closed." if statement.closed else "Provisional: the month is not closed.")
    else:
        say(f"Nothing was sold for {statement.month:%B %Y}{f' to {advertiser}' if advertiser else ''}.")


def _print_rows(statement: "Statement") -> None:
    lines: list[list[object]] = []
    for _advertiser, rows, totals in statement.by_advertiser():
        for row in rows:
            words = [
                row.advertiser,
                row.deal,
                row.zone,
                f"{row.name} ({row.note})" if row.name and row.note else row.name or row.note,
            ]
            lines.append([*words, *(getattr(row, name) for name in _AMOUNTS)])
        if len(rows) > 1:
            lines.append([None, None, None, "together", *(getattr(totals, name) for name in _AMOUNTS)])
    print_table(["advertiser", "deal", "zone", "name", *_AMOUNTS], lines)
