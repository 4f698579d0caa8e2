"""Counts go from a tally in memory, by way of an outbox on disk, to the ledger in the database."""
