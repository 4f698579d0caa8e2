"""`bannerd run` refuses a bad start in one line."""

import socket
import subprocess

import pytest

from support.daemon import BANNERD


def refusal(*flags):
    ran = subprocess.run([*BANNERD, "run", *map(str, flags)], capture_output=True, text=True, timeout=60)
    assert ran.returncode != 0
    assert not ran.stdout
    (line,) = ran.stderr.splitlines()
    return line


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--port", "eighty"], "--port"),
        (["--port", "70000"], "--port: port is 70000"),
        (["--workers", "0"], "--workers: workers is 0"),
        (["--role", "boss"], "'all', 'planner' or 'server'"),
        (["--public-url", "board.example.com"], "such as https://board.example.com"),
        (["--host", "a..b"], 'host is "a..b"'),
        (["--config", "absent.toml"], "absent.toml"),
    ],
)
def test_a_bad_flag_is_named(cli, flags, words):
    ran = cli("run", *flags)
    assert ran.status != 0
    assert words in ran.err
    assert ran.err.count("\n") == 1


def test_a_busy_port_is_named_and_no_database_is_made(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: Address already in use" in refusal("--port", port)
    assert not (tmp_path / "bannerd.db").exists()


def test_an_unreachable_database_is_named_without_its_password():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgresql://ann:hunter2@127.0.0.1:{closed.getsockname()[1]}/ads"
        line = refusal("--port", 0, "--db", url)
    assert "Cannot use the database postgresql://ann@127.0.0.1" in line
    assert "hunter2" not in line


def test_a_state_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "Set state_dir" in refusal("--port", 0, "--state-dir", tmp_path / "file" / "state")


def test_an_empty_token_file_is_named(tmp_path):
    (tmp_path / "admin-token").touch()
    assert "admin-token is empty" in refusal("--port", 0, "--state-dir", tmp_path)


@pytest.mark.parametrize("dialect", ["sqlite"])
@pytest.mark.parametrize(("revision", "remedy"), [("0000", "bannerd migrate"), ("9999", "pip install")])
def test_a_schema_of_another_release_is_refused_with_the_remedy(db_url, sql, revision, remedy):
    sql("UPDATE alembic_version SET version_num = :revision", revision=revision)
    assert remedy in refusal("--port", 0, "--db", db_url)
