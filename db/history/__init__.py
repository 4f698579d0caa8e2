"""The logs that triggers write: `edits` and `changes`."""
