"""`bannerd demo`: a sample order book, and a made-up magazine that shows it."""

from bannerd.daemon.demo.session import run_demo

__all__ = ["run_demo"]
