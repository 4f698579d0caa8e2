"""The order in which a schedule's slots go on air."""
