"""The daemon. Its interface is commands, routes and tables: nothing here is for import."""

__all__: list[str] = []
