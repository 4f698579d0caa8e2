"""Release 1.1 is really installed and used for months. Then this release opens its books on what it left."""

import json
import os
import subprocess
import sys
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

from bannerd.daemon.billing import delivery_rows, post_days, statement_rows
from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from bannerd.db import Database, migrate
from support.clock import utc
from support.dumps import as_far_as
from support.releases import NOT_COMPILED, install_released

UPGRADED_AT = utc("2026-04-02 09:00")


def statement(database, month, now=UPGRADED_AT):
    with database.read() as connection:
        return statement_rows(connection, date(2026, month, 1), now)


@pytest.mark.slow
def test_past_statements_and_reports_stay_and_running_sales_go_on_by_the_new_rules(db_url, pytestconfig):
    released = install_released(pytestconfig.cache.mkdir("releases"), "1.1") | NOT_COMPILED
    script = [sys.executable, "-P", Path(__file__).with_name("use_release_1_1.py"), db_url]
    before = json.loads(subprocess.check_output(script, env=os.environ | released))
    assert {row["name"] for row in before[2] if row["credit"]} >= {"monthly", "flight", "screen"}, before[2]

    with closing(Database(db_url)) as database:
        migrate(database, now=UPGRADED_AT)
        post_days(database, UPGRADED_AT)
        days = date(2026, 1, 1), date(2026, 4, 1)
        with database.read() as connection:
            reports = [delivery_rows(connection, zone, *days, UPGRADED_AT) for zone in ("lobby", "sidebar")]
        after = [statement(database, month) for month in (1, 2, 3)] + reports
        assert as_far_as(before, [[row.model_dump(mode="json") for row in rows] for rows in after]) == before

        start, later = int(utc("2026-03-31").timestamp()), utc("2026-05-01 12:00")
        waiting = [
            PlayedInterval(starts_at=at, ends_at=at + 10_800, ads=[(5, 0)])
            for at in range(start, start + 86_400, 10_800)
        ]
        with database.write() as connection:
            enter_log(connection, "the-secret-of-the-door", Log(plays=waiting), UPGRADED_AT)
        post_days(database, later)
        rows = [row for month in (1, 2, 3, 4) for row in statement(database, month, later)]

    assert sum(row.sold for row in rows if row.name == "flight") == 1200
    monthly = [row for row in rows if row.name == "monthly" or row.adjustment_id]
    assert float(sum(row.sold + row.adjustment for row in monthly)) == 354.84
    [credit_before] = (row["credit"] for row in before[2] if row["name"] == "screen")
    assert next(row.credit for row in rows if row.name == "screen") == credit_before - 80
