"""Billing: from what was promised to what each sponsor owes.

1. `promises` finds what each bid was promised, and `credits` what it is credited for the part that it missed.
2. `settling` turns both into a row for each day. `views` adds the rows for goals of views.
3. `posting` stores the days that are over, and `corrections` handles facts that arrive later.
4. `statements`, `bills` and `reports` add up the rows by month, by sale and by day.

`changes` and `make_goods` change a sale. They are not exported here, because they load all of `selling`.
"""

from bannerd.daemon.billing.bills import Bill, bill_of, bill_of_sponsor, bills_of
from bannerd.daemon.billing.old_plays import sum_old_plays
from bannerd.daemon.billing.posting import close_month, post_days
from bannerd.daemon.billing.reports import DeliveryRow, DesignRow, delivery_rows, design_rows, to_csv
from bannerd.daemon.billing.sales import sale_of_bid, sales_of_deals
from bannerd.daemon.billing.sponsors import SponsorNames, bids_that_changed_hands, rename_or_merge
from bannerd.daemon.billing.statements import StatementRow, is_closed, statement_rows

__all__ = [
    "Bill",
    "DeliveryRow",
    "DesignRow",
    "SponsorNames",
    "StatementRow",
    "bids_that_changed_hands",
    "bill_of",
    "bill_of_sponsor",
    "bills_of",
    "close_month",
    "delivery_rows",
    "design_rows",
    "is_closed",
    "post_days",
    "rename_or_merge",
    "sale_of_bid",
    "sales_of_deals",
    "statement_rows",
    "sum_old_plays",
    "to_csv",
]
