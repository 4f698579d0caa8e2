"""Deciding offers: reading them, choosing among them, and committing the choice whole or not at all."""
