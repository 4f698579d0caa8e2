"""The public surface, one name a line. `python tests/support/surface.py` records the new names."""

import inspect
import io
import json
import tempfile
from contextlib import chdir, redirect_stdout
from importlib import import_module
from pathlib import Path

import sqlalchemy as sa
import typer.main
from fastapi.testclient import TestClient
from pydantic import BaseModel

from bannerd.daemon.admin import create_router
from bannerd.daemon.cli import main
from bannerd.daemon.cli.app import app
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db import Database

RECORD = Path(__file__).parents[1] / "release" / "surface.txt"
MODULES = ["bannerd", "bannerd.solver", "bannerd.solver.season", "bannerd.solver.page", "bannerd.db"]
BIDS = "name,height,frequency,price\nwinner,8,5,2\nloser,8,5,1\n"
JSON_COMMANDS = [
    "zone add side --height 8 --slots 5 --algorithm lsmf --lead-seconds 90000",
    "zone list",
    "import bids.csv --zone side",
    "plan",
    "status",
    "quote --zone side --height 8 --share 100%",
    "solve bids.csv --height 8 --slots 5 --algorithm lsmf",
    "report",
    "statement",
    "availability --zone side --height 8",
    "book",
    "screen add door --zone side",
    "screen list",
]


def current_surface():
    """Uses the working folder for a database."""
    names = {*library(), *flags(typer.main.get_command(app), "bannerd"), *command_replies()}
    names |= {f"setting {name}" for name in Settings.model_fields}
    database = Database("bannerd.db")
    return names | {*columns(database), *routes(database)}


def library():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield from members(f"python {module.__name__}.{name}", getattr(module, name))


def members(path, thing):
    yield path
    if inspect.isfunction(inspect.unwrap(thing)):
        for position, parameter in enumerate(inspect.signature(thing).parameters.values()):
            by_name = parameter.kind is parameter.KEYWORD_ONLY
            yield f"{path}({'' if by_name else f'{position}: '}{parameter.name})"
    elif inspect.isclass(thing) and thing.__module__.startswith("bannerd"):
        if issubclass(thing, BaseModel):
            yield from (f"{path}.{field}" for field in thing.model_fields)
        for name, member in vars(thing).items():
            if name == "__init__" or not name.startswith(("_", "model_")):
                yield from members(f"{path}.{name}", member)


def flags(command, path):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"flag {path} {spelling}" for spelling in parameter.opts)
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from flags(subcommand, f"{path} {name}")


def command_replies():
    Path("bids.csv").write_text(BIDS)
    for command in JSON_COMMANDS:
        with redirect_stdout(io.StringIO()) as output:
            assert main([*command.split(), "--json"]) == 0, command
        if command == "plan":
            _deliver_something()
        yield from keys(f"json bannerd {command.split()[0]} ", json.loads(output.getvalue()))


def _deliver_something():
    with Database("bannerd.db").write() as connection:
        connection.exec_driver_sql(
            "INSERT INTO deliveries VALUES ('side', date('now'), 1, 'a', 'b', 1, 1, 1)"
        )


def keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(path, item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(f"{path}.{key}", item)


def columns(database):
    with database.read() as connection:
        inspector = sa.inspect(connection)
        for table in inspector.get_table_names() + inspector.get_view_names():
            yield from (f"column {table}.{column['name']}" for column in inspector.get_columns(table))


def routes(database):
    settings = Settings(state_dir="state")
    with TestClient(create_app(database, settings, routers=[create_router(database, settings)])) as client:
        document, metrics = client.get("/openapi.json").json(), client.get("/metrics").text
    yield from (
        f"metric {line.split()[2]}" for line in metrics.splitlines() if line.startswith("# TYPE bannerd")
    )
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield (route := f"route {method.upper()} {path}")
            yield from (
                f"{route} ?{one['name']}" for one in operation.get("parameters", []) if one["in"] == "query"
            )
            replies = [reply for status, reply in operation["responses"].items() if status.startswith("2")]
            for role, body in [
                ("takes", operation.get("requestBody", {})),
                *(("gives", one) for one in replies),
            ]:
                for content in body.get("content", {}).values():
                    yield from fields(f"{route} {role} ", content.get("schema", {}), document)


def fields(path, schema, document):
    if "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    for name, part in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from fields(f"{path}.{name}", part, document)
    for part in [*schema.get("anyOf", []), schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            yield from fields(path, part, document)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        names = current_surface().union(RECORD.read_text().splitlines() if RECORD.exists() else [])
    RECORD.write_text("".join(f"{name}\n" for name in sorted(names)))
