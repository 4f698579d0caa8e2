import os
import signal

import httpx

from bannerd.daemon.clock import system_clock
from bannerd.daemon.serving.counting.batch import Batch
from bannerd.daemon.serving.folder import Folder
from support.daemon import Daemon, wait_for
from support.serving import add_bids, add_plan, add_zone


def test_counts_outlast_a_kill_during_an_outage_and_a_shutdown(database, db_url, sql, tmp_path):
    def click(nonces):
        for nonce in nonces:  # Each on a new connection, so that both workers get some.
            reply = httpx.get(daemon.url + link, params={"n": nonce}, trust_env=False, verify=False)
            assert reply.status_code == 302

    def clicks_on_disk():
        folder = Folder(daemon.folder / "state" / "counts", database.name)
        batches = (Batch.model_validate_json(folder.read(name)) for name in folder.names())
        return sum(len(batch) - len(batch.intervals) - len(batch.hours) for batch in batches)

    add_zone(database, horizon_cron="@yearly")
    add_bids(database, "a")
    add_plan(database, "a", system_clock())
    with Daemon(db_url, tmp_path, "--role", "server", "--workers", 2) as daemon:
        link = daemon.slot("side")["ads"][0]["link"]
        with database.write():
            click(range(10))
            wait_for(lambda: clicks_on_disk() == 10, 20)
            for worker in daemon.workers():
                os.kill(worker, signal.SIGKILL)
            daemon.kill()
        daemon.start()
        click(range(8, 20))
        assert daemon.stop() == 0
    assert sql("SELECT sum(clicks) FROM deliveries") == [(20,)]
