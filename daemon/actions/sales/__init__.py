"""Selling: what is free, quotes, deals and booking."""
