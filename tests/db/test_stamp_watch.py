"""Following the zones' stamps from poll to poll."""

from random import Random

from bannerd.db.history.changes import StampWatch, read_stamps, shorten_log

EDITS = [
    *["UPDATE zones SET width = width + 1 WHERE name = :one"] * 6,
    "UPDATE zones SET page = 'home' WHERE name = :one",
    "UPDATE zones SET page = NULL WHERE name = :one",
    "UPDATE zones SET name = :free WHERE name = :one",
    "INSERT INTO zones (name, height, slots) VALUES (:free, 10, 1)",
    "DELETE FROM zones WHERE name = :one",
]


def test_a_watch_gives_the_same_stamps_and_changes_as_reading_every_zone(database, sql):
    random, watch, before = Random(1), StampWatch(), {}
    for step in range(60):
        for number in range(random.randrange(3)):
            names = sorted(name for [name] in sql("SELECT name FROM zones"))
            edit = random.choice(EDITS) if len(names) > 3 else EDITS[-2]
            sql(edit, one=random.choice(names or [""]), free=f"zone-{step}-{number}")
        if step % 20 == 19:
            with database.write() as connection:
                shorten_log(connection, *before)
        if step % 20 == 9:  # As if a slow transaction had committed its small id only now.
            sql("INSERT INTO changes (id, zone) VALUES (:id, :zone)", id=-step, zone=min(before))
        with database.read() as connection:
            changed, stamps = watch.poll(connection), read_stamps(connection)
        assert watch.stamps == stamps
        assert changed == {name for name in {*before, *stamps} if before.get(name) != stamps.get(name)}
        before = stamps
