import pytest

from bannerd.daemon.errors import UserError
from bannerd.daemon.process.listeners import open_listeners
from bannerd.daemon.settings import load_settings


def test_a_flag_beats_a_variable_which_beats_the_file(tmp_path, monkeypatch):
    (tmp_path / "bannerd.toml").write_text("port = 1\nworkers = 1\nsolvers = 1")
    monkeypatch.setenv("BANNERD_PORT", "2")
    monkeypatch.setenv("BANNERD_WORKERS", "2")
    settings = load_settings(port=3, workers=None)
    assert (settings.port, settings.workers, settings.solvers) == (3, 2, 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "bannerd.toml").write_text('Public-URL = "https://board.example.com/"\r\n', encoding)
    assert load_settings().public_url == "https://board.example.com"


def test_values_are_read_as_people_type_them(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "bannerd.toml").write_text('log_level = "DEBUG"\nstate_dir = "~/ads"\nport = "81"')
    settings = load_settings()
    assert (settings.log_level, settings.state_dir, settings.port) == ("debug", tmp_path / "ads", 81)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("prot = 80", 'bannerd.toml: "prot" is not a known name'),
        ("port = 'eighty'", 'bannerd.toml: port is "eighty"'),
        ("public_url = 'https://example.com/my ads'", "such as https://board.example.com"),
        ("host = 0.0.0.0", "bannerd.toml is not valid TOML"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, words):
    (tmp_path / "bannerd.toml").write_text(line)
    with pytest.raises(UserError, match=words):
        load_settings()


@pytest.mark.parametrize("name", ["db", "admin_token", "notify_url"])
def test_a_bad_secret_is_not_repeated(tmp_path, name):
    (tmp_path / "bannerd.toml").write_text(f"{name} = ['hunter2']")
    with pytest.raises(UserError, match=name) as refusal:
        load_settings()
    assert "hunter2" not in str(refusal.value)


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("BANNERD_ROLE", "boss")
    with pytest.raises(UserError, match='BANNERD_ROLE: role is "boss"'):
        load_settings()


def test_each_database_has_a_private_state_folder_whatever_its_password():
    urls = ["postgresql://ann:old@db/ads", "postgres://ann:new@db/ads", "postgresql://ann:old@db/other"]
    before, after, other = (load_settings(db=url).state_folder() for url in urls)
    assert before == after != other
    assert before.stat().st_mode & 0o777 == 0o700


def test_a_planner_that_is_given_no_port_opens_none():
    assert open_listeners(load_settings(role="planner")) == []
