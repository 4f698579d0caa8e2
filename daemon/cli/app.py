"""The subcommands, and the one place where an error becomes a line and an exit status."""

import sys
from collections.abc import Sequence
from importlib import import_module, metadata
from pkgutil import iter_modules
from typing import Annotated

import typer

from bannerd.daemon.cli import commands
from bannerd.daemon.cli.output import printable

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

for _found in iter_modules(commands.__path__):
    _module = import_module(f"{commands.__name__}.{_found.name}")
    _name = _found.name.rstrip("_").replace("_", "-")  # import_.py is `import`, and copy_db.py is `copy-db`.
    if hasattr(_module, "app"):
        app.add_typer(_module.app, name=_name)
    else:
        app.command(_name)(_module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bannerd {metadata.version('bannerd')}")
        raise typer.Exit


@app.callback()
def _bannerd(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Sell a page's ad space by share of time, and keep the promise exactly."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status."""
    try:
        return app(arguments, prog_name="bannerd", standalone_mode=False) or 0
    except typer.Abort:
        return 130
    except typer.TyperException as error:
        if message := error.format_message():
            _complain(f"{message.rstrip('.')}. See --help.".replace("?.", "?"))
        return error.exit_code
    except Exception as error:
        from bannerd.daemon.errors import UserError
        from bannerd.db import DatabaseError

        if not isinstance(error, UserError | DatabaseError):
            raise
        _complain(f"{error}")
        return 1


def _complain(message: str) -> None:
    for line in message.split("\n"):
        print(f"error: {printable(line)}", file=sys.stderr)
