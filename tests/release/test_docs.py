"""Each page's commands, SQL and Python run in order in an empty folder, with the files that it shows."""

import re
import shlex
from contextlib import closing
from pathlib import Path

import pytest

from bannerd.db import Database
from bannerd.db.tables import metadata
from support.databases import run_sql

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`(?P<file>[\w.-]+)`:\s+)?^```(?P<language>\w+)\n(?P<body>.*?)^```", re.M | re.S)
RUNNABLE = [page for page in PAGES if re.search(r"^```(sh|sql|python)$", page.read_text(), re.M)]


def run_commands(cli, body):
    for line in body.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True) or ["#"]
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program != "#":
            assert program == "bannerd", line
            saved = arguments[-1] if arguments[-2:-1] == [">"] else None
            result = cli(*(arguments[:-2] if saved else arguments))
            assert result.status == 0, f"{line}\n{result.out}{result.err}"
            if saved:
                Path(saved).write_text(result.out)


def run_page(page, cli, url):
    variables = {}
    for block in BLOCK.finditer(page.read_text()):
        if block["language"] == "sh":
            run_commands(cli, block["body"])
        elif block["language"] == "python":
            exec(block["body"], variables)
        elif block["language"] == "sql":
            with closing(Database(url)) as database:
                for statement in filter(str.strip, block["body"].split(";\n")):
                    run_sql(database, statement)
        elif block["file"] and block["language"] in ("csv", "json", "toml"):
            Path(block["file"]).write_text(block["body"])


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_what_a_page_shows_works(page, cli):
    run_page(page, cli, "bannerd.db")


@pytest.mark.parametrize("dialect", ["postgresql", "mysql"])
def test_the_sql_page_works_on_the_servers_too(cli, db_url, monkeypatch):
    monkeypatch.setenv("BANNERD_DB", db_url)
    run_page(ROOT / "docs" / "sql.md", cli, db_url)


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), f"{page.name}: {target}"
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M) if anchor else [""]
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{page.name}: {target}#{anchor}"


def test_the_readme_lists_every_page_and_the_reference_every_table():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []
    reference = (ROOT / "docs" / "tables.md").read_text()
    described = ["zones", "deals", "bids", "creatives", "screens", "adjustments", "sponsor_links", "edits"]
    described += ["plans", "assignments", "decisions", "deliveries", "design_deliveries", "plays"]
    names = [*metadata.tables, *(column.name for table in described for column in metadata.tables[table].c)]
    assert [name for name in names if f"`{name}`" not in reference] == []
