"""Keeping the snapshots of all zones in step with the database, and on disk."""
