"""Drives the real actions, SQL, planner and server through months of sales, and holds them to a model.

A step is something that a seller or the world does, and a check raises if the product has answered wrongly.
Each is a small function with a decorator, in `steps.py`, `sales.py`, `pages.py` or `checks.py`.
"""
