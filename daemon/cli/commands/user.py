"""bannerd user"""

from typing import Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_context
from bannerd.daemon.cli.output import print_json, print_table, say

app = typer.Typer(no_args_is_help=True, help="Add, list and delete the users of the dashboard and its API.")

Name = Annotated[str, typer.Argument(metavar="NAME", show_default=False)]
_ROLES = "A viewer reads. A seller also sells and adjusts. An owner may do everything."


@app.command()
def add(
    name: Name,
    role: Annotated[str, typer.Option(metavar="viewer|seller|owner", help=_ROLES)],
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Add a user, and print their token. It cannot be shown again."""
    from bannerd.daemon.actions.users import add_user

    user = add_user(open_context(db, config, create=True), {"name": name, "role": role})
    if as_json:
        print_json(vars(user))
    else:
        say(f"Added the {user.role} {user.name}. Pass on this token, which cannot be shown again:")
        say(f"  {user.token}")


@app.command("list")
def list_users(db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Show each user's role."""
    from bannerd.daemon.actions import users

    found = users.list_users(open_context(db, config))
    if as_json:
        print_json([vars(user) for user in found])
    elif found:
        print_table(["name", "role"], ([user.name, user.role] for user in found))
    else:
        say("There are no users. Add one with: bannerd user add NAME --role ROLE")


@app.command()
def delete(name: Name, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Delete a user. Their token and their logins stop working at once, on every server."""
    from bannerd.daemon.actions.users import delete_user

    user = delete_user(open_context(db, config), name)
    if as_json:
        print_json(vars(user))
    else:
        say(f"Deleted the {user.role} {user.name}.")
