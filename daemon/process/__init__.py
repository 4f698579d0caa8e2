"""The daemon's processes: a main one that plans and supervises, and workers that serve HTTP.

Every worker imports this file before it can watch for its parent's death, so it imports nothing.
"""

__all__: list[str] = []
