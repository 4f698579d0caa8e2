"""The admin routes in this process, and a visitor who reads their pages."""

import re
from html import unescape
from html.parser import HTMLParser
from io import BytesIO

from fastapi import FastAPI
from PIL import Image

from bannerd.daemon.admin import create_router
from bannerd.daemon.settings import Settings

TOKEN = "correct horse battery staple"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
HOSTILE_NAME = "<script>alert(1)</script> \"a/b\" & 'c' ?#%2F {{ 7 }} ü 🙂"


def admin_app(database, clock, **settings):
    app = FastAPI()
    app.include_router(create_router(database, Settings(**{"admin_token": TOKEN} | settings), clock=clock))
    return app


def form_key(page):
    return re.search(r'name="form_key" value="(\w+)"', page.text)[1]


def words(page):
    """What a visitor reads."""
    main = page.text.partition("<main")[2].partition("</main>")[0]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", f"<{main}")).split())


def error_beside(page, field):
    found = re.search(rf'class="error" id="{field}-note">([^<]*)', page.text)
    return found and unescape(found[1])


def value_of(page, field):
    return unescape(re.search(rf'<input id="{field}"[^>]* value="([^"]*)"', page.text)[1])


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select = {}, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, kind = attributes.get("name"), attributes.get("type")
        if tag == "select":
            self.select = name
        elif tag == "option" and self.select and (self.select not in self.values or "selected" in attributes):
            self.values[self.select] = attributes.get("value")
        elif tag == "input" and (kind not in ("checkbox", "radio", "file") or "checked" in attributes):
            self.values[name] = attributes.get("value", "on")

    def handle_endtag(self, tag):
        self.select = None if tag == "select" else self.select


def fields_of(page):
    """What a browser would send for the page's forms, untouched."""
    parser = _Fields()
    parser.feed(page.text)
    return parser.values


def picture(width, height, kind="PNG", **options):
    content = BytesIO()
    Image.new("RGB", (width, height), "teal").save(content, kind, **options)
    return content.getvalue()


def agreeing(client, page):
    """Returns the page that follows once the seller has gone ahead."""
    assert "Before you go ahead" in words(page)
    return send_on(client, page)


def send_on(client, page, /, to=None, **more):
    """Presses the main button of a page that carries a form, such as "Go ahead"."""
    main = page.text.partition("<main")[2]
    action = to or unescape(re.search(r'<form[^>]* action="([^"]*)"', main)[1])
    pressed = dict(re.findall(r'class="primary" name="(agreed)" value="(\w+)"', main))
    return client.post(page.url.join(action), data=fields_of(page) | pressed | more)
