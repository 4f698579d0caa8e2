"""The books: the ledger, adjustments and closed months."""
