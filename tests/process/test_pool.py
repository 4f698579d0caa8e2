import asyncio
import os
import signal
import socket

import httpx

from bannerd.daemon.process import pool
from bannerd.daemon.process.listeners import local_url
from bannerd.daemon.process.messages import STOP, WorkerSetup
from bannerd.daemon.settings import Settings
from support.daemon import PATIENCE_SECONDS, children_of


def test_a_worker_that_freezes_is_replaced(monkeypatch, caplog):
    async def ask_a_frozen_worker(listener):
        others = children_of(os.getpid()).keys()
        workers = pool.Pool([listener], 1)
        try:
            await workers.serve(WorkerSetup(Settings(role="planner")))
            os.kill(*children_of(os.getpid()).keys() - others, signal.SIGSTOP)
            async with httpx.AsyncClient(trust_env=False, timeout=PATIENCE_SECONDS) as client:
                return await client.get(f"{local_url(listener)}/healthz")
        finally:
            await workers.dismiss(STOP)

    monkeypatch.setattr(pool, "_SILENT_SECONDS", 2)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        assert asyncio.run(ask_a_frozen_worker(listener)).is_success
    assert "A worker could not answer for 2 s, and was killed" in caplog.text
