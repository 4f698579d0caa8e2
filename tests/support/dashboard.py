"""The admin routes in this process, and a visitor who reads their pages."""

import re
from html import unescape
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


def picture(width, height, kind="PNG", **options):
    content = BytesIO()
    Image.new("RGB", (width, height), "teal").save(content, kind, **options)
    return content.getvalue()
