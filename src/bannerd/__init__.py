"""An ad server that sells exact shares of time and packs them for the most revenue.

The library is `bannerd.solver`.
"""

__all__: list[str] = []
