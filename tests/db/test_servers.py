"""Databases as operators have them: pooled, failing over, logging, old, or behind a provider's address."""

import subprocess
from contextlib import closing

import psycopg
import pymysql
import pytest

from bannerd.db import Database, DatabaseError, ReadOnly, address, migrate
from bannerd.db.history.authors import AuthoredDatabase
from bannerd.db.sales import zones
from support.databases import empty_database, run_sql
from support.relay import Relay
from support.servers import free_port, mariadb, pgbouncer, program

ZONE = "INSERT INTO zones (name, height, slots) VALUES ('side', 8, 5)"
on_postgresql = pytest.mark.parametrize("dialect", ["postgresql"])


def for_psycopg(url):
    return url.replace("+psycopg", "")


def refusal(cli, url):
    result = cli("migrate", "--db", url)
    assert (result.status, result.err.count("\n")) == (1, 1), result.err
    assert "s3cret" not in result.err
    return result.err


@pytest.fixture(scope="module")
def mariadb_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mariadb")


@on_postgresql
def test_a_pool_in_transaction_mode_needs_no_setting_and_keeps_nothing_of_ours(db_url):
    state = (
        "SELECT name, setting FROM pg_settings WHERE source <> 'default' "
        "UNION SELECT name, statement FROM pg_prepared_statements"
    )
    with (
        pgbouncer(db_url, pool_size=1) as url,
        psycopg.connect(for_psycopg(url), autocommit=True) as neighbour,
        closing(Database(url)) as one,
        closing(Database(url)) as other,
    ):
        before = set(neighbour.execute(state))
        migrate(one)
        run_sql(one, ZONE)
        for database in [one, other] * 10:
            with database.read() as connection:
                assert zones.zone_names(connection) == ["side"]
        assert run_sql(one, "SELECT current_setting('lock_timeout')") == [("5s",)]
        with AuthoredDatabase(one, "Ann").write() as connection:
            zones.update_zone(connection, "side", {"height": 9})
        neighbour.execute("UPDATE zones SET height = 10")
        assert run_sql(one, "SELECT author FROM edits ORDER BY id") == [(None,), ("Ann",), (None,)]
        assert set(neighbour.execute(state)) == before


@on_postgresql
def test_an_operator_needs_no_rights_on_the_logs_and_cannot_stand_in_for_them(database, db_url, sql):
    role = address.parse(db_url).database
    with psycopg.connect(for_psycopg(db_url)) as operator:
        operator.execute(f"CREATE ROLE {role}; GRANT ALL ON zones, deals, bids, creatives TO {role}")
        operator.execute(f"SET ROLE {role}")
        for table in "changes", "edits", "plans", "packings":
            operator.execute(f"CREATE TEMPORARY TABLE {table} (zone text)")
        operator.execute(f"{ZONE}; INSERT INTO deals (name) VALUES ('fern'); UPDATE zones SET name = 'rail'")
        operator.execute("INSERT INTO bids (zone, name, height, frequency) VALUES ('rail', 'tea', 1, 1)")
        operator.execute("INSERT INTO creatives (bid_id) SELECT id FROM bids; DELETE FROM zones")
        operator.execute("RESET ROLE")
        counts = "SELECT (SELECT count(*) FROM public.edits), (SELECT count(*) FROM pg_temp.changes)"
        assert operator.execute(counts).fetchone() == (8, 0)
        assert operator.execute("SELECT zone FROM public.changes").fetchall()
        borrowable = "SELECT 1 FROM pg_proc WHERE prosecdef AND has_function_privilege(%s, oid, 'EXECUTE')"
        assert operator.execute(borrowable, [role]).fetchall() == []
        operator.rollback()


@on_postgresql
@pytest.mark.parametrize("attempt", [Database.require_writable, lambda database: run_sql(database, ZONE)])
def test_a_connection_made_during_a_failover_is_not_kept(database, db_url, attempt):
    alter = f"ALTER DATABASE {address.parse(db_url).database} SET default_transaction_read_only ="
    with closing(Database(db_url)) as late:
        run_sql(database, f"{alter} on")
        with pytest.raises(ReadOnly, match="read-only"):
            attempt(late)
        run_sql(database, f"{alter} off")
        attempt(late)


@pytest.mark.parametrize("dialect", ["postgresql", "mysql"])
def test_a_connection_that_died_in_the_pool_is_replaced_unnoticed(db_url):
    with Relay(db_url) as relay, closing(Database(relay.url)) as database:
        run_sql(database, "SELECT 1")
        relay.cut()
        relay.restore()
        assert run_sql(database, "SELECT 1") == [(1,)]


@on_postgresql
def test_of_several_hosts_the_one_that_answers_is_used(db_url, cli):
    server = address.parse(db_url)
    hosts = f"127.0.0.1:{free_port()},{server.host}:{server.port or 5432}"
    url = server.set(host="HOSTS", port=1).render_as_string(hide_password=False).replace("HOSTS:1", hosts)
    result = cli("migrate", "--db", f"{url}?pgbouncer=true&ssl=false&schema=public")
    assert f"postgresql://{server.username}@{hosts}/{server.database} is at schema" in result.out


@pytest.mark.parametrize("scheme", ["postgres", "mysql"])
@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("colour=s3cret", 'unknown option "colour"'),
        ("ssl=maybe", 'ssl="maybe"'),
        ("connect_timeout=soon", "soon"),
        ("ssl-mode=VERIFY_CA&ssl-ca=missing.pem", "Cannot use the database"),
    ],
)
def test_an_option_that_cannot_be_used_gets_one_line(cli, scheme, option, complaint):
    assert complaint in refusal(cli, f"{scheme}://seller:s3cret@127.0.0.1:{free_port()}/ads?{option}")


@pytest.mark.parametrize("dialect", ["postgresql", "mysql"])
@pytest.mark.parametrize("option", ["ssl-mode=REQUIRED", "ssl=true", "sslmode=require"])
def test_a_connection_that_must_be_encrypted_is_so_or_is_not_made(dialect, option, tmp_path):
    encrypted = {
        "postgresql": "SELECT 1 FROM pg_stat_ssl WHERE pid = pg_backend_pid() AND ssl",
        "mysql": "SELECT 1 FROM information_schema.session_status "
        "WHERE variable_name = 'SSL_CIPHER' AND variable_value <> ''",
    }[dialect]
    with empty_database(dialect, tmp_path) as url, closing(Database(f"{url}?{option}")) as database:
        try:
            outcome = run_sql(database, encrypted)
        except DatabaseError as error:
            outcome = f"{error}"
    assert outcome == [(1,)] or "SSL" in outcome


def test_a_hosted_mariadb_with_encryption_and_binary_logging(mariadb_folder, cli):
    key, certificate = mariadb_folder / "key.pem", mariadb_folder / "certificate.pem"
    request = [program("openssl"), "req", "-x509", "-nodes", "-newkey", "rsa:2048", "-subj", "/CN=elsewhere"]
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    flags = ["--log-bin", f"--ssl-key={key}", f"--ssl-cert={certificate}", "--require-secure-transport"]
    with mariadb(mariadb_folder, *flags) as port:
        url = f"mysql://seller@127.0.0.1:{port}/ads"
        assert "log_bin_trust_function_creators = 1" in refusal(cli, f"{url}?ssl-mode=REQUIRED")
        assert "certificate" in refusal(cli, f"{url}?ssl-mode=VERIFY_CA")
        assert "certificate" in refusal(cli, f"{url}?ssl-mode=VERIFY_IDENTITY&ssl-ca={certificate}")
        with (
            closing(Database(f"{url}?ssl-mode=VERIFY_CA&ssl-ca={certificate}")) as database,
            closing(Database(f"{url.replace('seller', 'root')}?ssl=true&reconnect=true")) as root,
        ):
            assert run_sql(database, "SHOW TABLES") == []
            run_sql(root, "SET GLOBAL log_bin_trust_function_creators = 1")
            migrate(database)

            run_sql(root, "SET GLOBAL read_only = 1")
            root.require_writable()
            for attempt in database.require_writable, lambda: run_sql(database, ZONE):
                with pytest.raises(ReadOnly):
                    attempt()
            run_sql(root, "SET GLOBAL read_only = 0")
            database.require_writable()

            run_sql(root, "CREATE OR REPLACE USER clerk")
            for table in "zones", "deals", "bids", "creatives":
                run_sql(root, f"GRANT SELECT, INSERT, UPDATE, DELETE ON {table} TO clerk")
            with closing(Database(url.replace("seller", "clerk"))) as clerk:
                for statement in ZONE, "UPDATE zones SET name = 'rail'", "DELETE FROM zones":
                    run_sql(clerk, statement)
            assert run_sql(database, "SELECT count(*) FROM edits") == [(3,)]

            run_sql(root, "SET GLOBAL binlog_format = STATEMENT")
            assert "MIXED or ROW" in refusal(cli, url)


@pytest.mark.parametrize(
    ("version", "named"), [("10.5.9-MariaDB", "MariaDB 10.5.9"), ("8.0.36", "MySQL 8.0.36")]
)
def test_an_unsupported_server_is_refused_by_name(mariadb_folder, cli, version, named):
    """Like MySQL 8's own way of logging in, ed25519 needs a package that bannerd does not install."""
    with mariadb(mariadb_folder, f"--version={version}", "--plugin-load-add=auth_ed25519") as port:
        with pymysql.connect(host="127.0.0.1", port=port, user="root") as root:
            root.query("CREATE OR REPLACE USER clerk IDENTIFIED VIA ed25519 USING PASSWORD('s3cret')")
            root.query("GRANT ALL ON ads.* TO clerk")
        for user in "seller", "clerk:s3cret":
            complaint = refusal(cli, f"mysql://{user}@127.0.0.1:{port}/ads")
            assert f"is {named}, which is not supported. Use MariaDB 10.6 or later" in complaint
