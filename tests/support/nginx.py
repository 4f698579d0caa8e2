"""A real nginx, run from a folder of its own."""

import shutil
import socket
import subprocess
from contextlib import contextmanager

from support.daemon import wait_for
from support.databases import missing

_FRAME = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{ worker_connections 1024; }}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    {site}
}}
"""


@contextmanager
def nginx(folder, site):
    """Yields its address. `site` is the inside of an http block, with the line `listen 80;`."""
    if not (executable := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        missing("install nginx")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    assert "listen 80;" in site
    (folder / "nginx.conf").write_text(
        _FRAME.format(site=site.replace("listen 80;", f"listen 127.0.0.1:{port};"))
    )
    with subprocess.Popen([executable, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_for(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
            assert process.poll() is None, "nginx refused its configuration"
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
