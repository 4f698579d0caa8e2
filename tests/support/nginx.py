"""A real nginx, run from a folder of its own."""

import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

from support.daemon import wait_for
from support.databases import missing

_DEPLOYED = Path(__file__).parents[2] / "deploy" / "nginx.conf"
_FRAME = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events { worker_connections 1024; }
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    include site.conf;
}
"""


@contextmanager
def nginx(folder, site):
    """Yields its address. `site` is the inside of an http block, with the line `listen 80;`."""
    if not (executable := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        missing("install nginx")
    address = _free_address()
    assert "listen 80;" in site
    (folder / "site.conf").write_text(site.replace("listen 80;", f"listen {address};"))
    (folder / "nginx.conf").write_text(_FRAME)
    (folder / "nginx.pid").unlink(missing_ok=True)
    with subprocess.Popen([executable, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_for(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
            assert process.poll() is None, "nginx refused its configuration"
            yield f"http://{address}"
        finally:
            process.terminate()


def deployed_cache(folder, daemon_url):
    """nginx with deploy/nginx.conf, in which only the addresses and the folder are changed."""
    site = _DEPLOYED.read_text().replace("127.0.0.1:8080", daemon_url.removeprefix("http://"))
    return nginx(
        folder, site.replace("127.0.0.1:8079", _free_address()).replace("/var/lib/nginx", f"{folder}")
    )


def _free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"127.0.0.1:{probe.getsockname()[1]}"
