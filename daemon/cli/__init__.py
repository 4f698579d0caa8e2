"""The `bannerd` command. Each subcommand imports its heavy parts only when it runs."""

from bannerd.daemon.cli.app import main

__all__ = ["main"]
