"""HTML5 zips, as agencies pack them."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from support.browser import svg

PAGE = """<!doctype html><html><head><meta name="ad.size" content="width=300,height=200">
    <script>var clickTag = "https://example.com/their-own";</script></head>
    <body style="margin:0"><a href="javascript:window.open(window.clickTag)"><img src="img/logo.svg"></a>
    <script type="module" src="main.js"></script></body></html>"""


def zip_of(files, compression=ZIP_DEFLATED):
    content = BytesIO()
    with ZipFile(content, "w", compression) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def banner(script="window.started = true"):
    files = {"index.html": PAGE, "main.js": script, "img/logo.svg": svg(300, 200)}
    return zip_of({f"300x200/{name}": text for name, text in files.items()} | {"__MACOSX/._index.html": ""})
