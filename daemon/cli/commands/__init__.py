"""One module for each subcommand. It has a function `command`, or a Typer `app` of subcommands."""
