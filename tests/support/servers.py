"""Servers that a test starts for itself, on loopback: PgBouncer, and a MariaDB with settings of its own."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from bannerd.db import address
from support.daemon import DIE_WITH_US, wait_for
from support.databases import missing


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or missing(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def pgbouncer(db_url, pool_size=2):
    """Yields a URL that reaches the same database through a pool in transaction mode."""
    server, port = address.parse(db_url), free_port()
    target = f"host={server.host} port={server.port or 5432} user={server.username}"
    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            f"[databases]\n* = {target}{f' password={server.password}' if server.password else ''}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = transaction\ndefault_pool_size = {pool_size}\n"
            "server_round_robin = 1\n"
        )
        Path(folder).chmod(0o755)
        # It refuses to run as root.
        user = ["--reuid", "nobody"] if os.getuid() == 0 and DIE_WITH_US else []
        with _listening([*user, program("pgbouncer"), "--quiet", settings], port):
            yield server.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)


@contextmanager
def mariadb(folder, *flags):
    """Yields the port. The user `root` has all rights, and `seller` those on the database `ads`."""
    own = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=4M"]
    own += ["--user=root"] if os.getuid() == 0 else []
    if not (folder / "data").exists():
        install = [program("mariadb-install-db"), *own, "--auth-root-authentication-method=normal"]
        subprocess.run([*install, "--skip-test-db", "--skip-name-resolve"], check=True, capture_output=True)
    (folder / "start.sql").write_text(
        "DROP DATABASE IF EXISTS ads;\nCREATE DATABASE ads;\n"
        "CREATE OR REPLACE USER seller;\nGRANT ALL ON ads.* TO seller;\n"
    )
    port = free_port()
    own += [f"--port={port}", "--bind-address=127.0.0.1", "--socket=server.sock", "--skip-name-resolve"]
    own += [f"--init-file={folder}/start.sql", "--innodb-flush-log-at-trx-commit=0"]
    with _listening([program("mariadbd"), *own, *flags], port):
        yield port


@contextmanager
def _listening(command, port):
    def answers():
        assert process.poll() is None, f"{command} has ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([*DIE_WITH_US, *command], stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(answers)
            yield
        finally:
            process.terminate()
