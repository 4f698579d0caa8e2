"""The view `statements`: the posted days of each bid's month, and the adjustments."""

import sqlalchemy as sa

_CLOSED = "EXISTS (SELECT 1 FROM bookkeeping WHERE {}.month <= closed_through)"

# SQLite sums floats, so the amounts are rounded to the cent again.
_STATEMENTS = f"""
    SELECT l.month, l.advertiser, l.deal, l.zone, l.name,
           ROUND(SUM(l.sold), 2) AS sold,
           ROUND(SUM(CASE WHEN l.kind = 'waiver' THEN 0 ELSE l.credit END), 2) AS credit,
           ROUND(SUM(CASE WHEN l.kind = 'waiver' THEN -l.credit ELSE 0 END), 2) AS adjustment,
           ROUND(SUM(l.sold) - SUM(l.credit), 2) AS due, {_CLOSED.format("l")} AS closed
    FROM ledger l
    WHERE l.kind <> 'night'
    GROUP BY l.month, l.advertiser, l.deal, l.zone_id, l.zone, l.bid_id, l.name
    UNION ALL
    SELECT a.month, a.advertiser, a.deal, NULL, NULL, 0.00, 0.00, a.amount, a.amount, {_CLOSED.format("a")}
    FROM adjustments a"""


def create(connection: sa.Connection) -> None:
    verb = "CREATE VIEW IF NOT EXISTS" if connection.dialect.name == "sqlite" else "CREATE OR REPLACE VIEW"
    connection.exec_driver_sql(f"{verb} statements AS {_STATEMENTS}")
