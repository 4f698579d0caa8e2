"""Screens, and what they played."""
