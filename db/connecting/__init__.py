"""Reaching each kind of database: the options of its URL, its driver, and what bannerd needs of it."""
