"""The users of the dashboard and of this API."""

from typing import Annotated, Any

from fastapi import Body
from pydantic import WithJsonSchema

from bannerd.daemon.actions import users
from bannerd.daemon.actions.users import AddedUser, NewUser
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.db.people import User


def list_users(context: InContext) -> list[User]:
    return users.list_users(context)


def add_user(
    context: InContext,
    values: Annotated[dict[str, Any], Body(), WithJsonSchema(NewUser.model_json_schema())],
) -> AddedUser:
    """Only this reply has the `token`."""
    return users.add_user(context, values)


def delete_user(context: InContext, name: str) -> None:
    """Their token and their logins stop working at once. Their edits keep the name."""
    users.delete_user(context, name)


ROUTES = (
    Route("GET", "/users", list_users),
    Route("POST", "/users", add_user, 201),
    Route("DELETE", "/users/{name:path}", delete_user, 204),
)
