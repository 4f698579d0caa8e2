"""Moving and restoring: copying a database, its counters of ids, and putting lost triggers back."""
