from datetime import date, timedelta
from pathlib import Path

import pytest

from bannerd.daemon.serving.counting import outbox
from bannerd.daemon.serving.counting.batch import Batch, CountKey, Interval, Visits
from bannerd.daemon.serving.counting.writer import CountWriter
from bannerd.daemon.serving.folder import Folder
from bannerd.db.counting.deliveries import read_uptimes


def clicks(*numbers):
    digests = b"".join(number.to_bytes(8) for number in numbers)
    return Batch(visits=[Visits("click", CountKey("side", date(2027, 3, 1), 1, "a", None), 0, digests)])


def new_outbox():
    return outbox.Outbox(Folder(Path("counts").absolute(), "owner"))


def test_a_damaged_file_is_kept_aside_and_the_log_says_what_it_held(database, clock, sql, caplog):
    box = new_outbox()
    box.put(clicks(1, 2), "mark")
    box.put(clicks(3, 4, 5), "mark")
    [file] = Path("counts").glob("*3counts*")
    file.write_bytes(file.read_bytes()[:50])
    for _ in range(2):
        box.deliver("mark", CountWriter(database, clock))
    assert sql("SELECT clicks FROM deliveries") == [(2,)]
    assert [one.name for one in Path("counts").iterdir()] == [f"damaged-{file.name}"]
    assert caplog.text.count("Lost 3 counts") == 1


@pytest.mark.parametrize("takes_nothing", [False, True])
def test_at_the_end_counts_get_the_last_room_on_the_disk_or_are_logged_as_lost(
    database, clock, sql, caplog, monkeypatch, takes_nothing
):
    monkeypatch.setattr(outbox, "SPARE_DISK_BYTES", 2**62)
    monkeypatch.setattr(outbox, "MOST_BYTES_IN_MEMORY", 200)
    if takes_nothing:
        Path("counts").touch()
    box = new_outbox()
    box.put(clicks(1, 2), "mark")
    box.put(clicks(3, 4, 5), "mark")
    box.close()
    assert f"Lost {5 if takes_nothing else 3} counts" in caplog.text
    new_outbox().deliver("mark", CountWriter(database, clock))
    assert sql("SELECT clicks FROM deliveries") == ([] if takes_nothing else [(2,)])


@pytest.mark.slow
def test_the_intervals_of_many_zones_are_written_whole_and_once(database, clock, sql, every_database):
    now, day, name = int(clock().timestamp()), clock().date(), 'Füße 🎉 "\\'
    intervals = [
        Interval(
            f"zone-{zone}",
            start,
            start + 20,
            [CountKey(f"zone-{zone}", day, 2**40 + zone, name, None, design)],
        )
        for design, start in enumerate([now, now + 20])
        for zone in range(300)
    ]
    box = new_outbox()
    for _ in range(2):
        box.put(Batch(intervals=intervals), "mark")
        box.deliver("mark", CountWriter(database, clock))
    figures = "count(*), min(scheduled), max(scheduled), min(bid_id)"
    assert sql(f"SELECT {figures}, max(name), max(advertiser) FROM deliveries") == [
        (300, 2, 2, 2**40, name, None)
    ]
    assert sql(f"SELECT {figures} FROM design_deliveries") == [(600, 1, 1, 2**40)]
    with database.read() as connection:
        uptimes = read_uptimes(connection, {one.zone for one in intervals}, (clock(), clock()))
    assert [uptime[1:] for uptime in uptimes] == [(clock(), clock() + timedelta(seconds=40))] * 300
