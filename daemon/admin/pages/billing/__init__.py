"""The pages for the month's end: delivery, the statement, and what sponsors see."""
