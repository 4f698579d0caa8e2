"""The pages for selling: the calendar, deals and offers."""
