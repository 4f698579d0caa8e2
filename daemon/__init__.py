"""The daemon and its command line. Its interface is commands, routes and tables: nothing here is for import."""

__all__: list[str] = []
