"""The owners' page of users."""

from fastapi import Request, Response

from bannerd.daemon.actions import users
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.pages.sending import add_consequence
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.errors import quoted

_EMPTY = {"role": "viewer"}


def list_users(request: Request, context: InContext) -> Response:
    return _users_page(request, context, Form(dict(_EMPTY)))


def add_user(request: Request, context: InContext, form: Submitted) -> Response:
    """The token is in the reply itself, since a redirect would put it into an address."""
    with form.keeping_refusals():
        added = users.add_user(context, form.given("name", "role"))
        return _users_page(request, context, Form(dict(_EMPTY)), added)
    return _users_page(request, context, form)


def delete_user(request: Request, context: InContext, name: str) -> Response:
    user = users.get_user(context, name)
    add_consequence(
        request, f"{quoted(user.name)} is logged out everywhere, and their token stops working for good."
    )
    if user == request.state.user:
        add_consequence(
            request, "That is you. To come back, you need a new token from an owner, or the admin token."
        )
    users.delete_user(context, user.name)
    return redirect(request, "admin/users", done="deleted")


def _users_page(
    request: Request, context: Context, form: Form, added: users.AddedUser | None = None
) -> Response:
    return render(request, "users", form.status, form=form, users=users.list_users(context), added=added)


ROUTES = (
    Route("GET", "/users", list_users),
    # `reads_only` keeps the reply, which has the token, from being stored. A name is added only once anyway.
    Route("POST", "/users", add_user, reads_only=True),
    Route("POST", "/users/delete", delete_user),
)
