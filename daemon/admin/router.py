"""Every admin route."""

from fastapi import APIRouter

from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.settings import Settings
from bannerd.db import Database


def create_router(database: Database, settings: Settings, *, clock: Clock = system_clock) -> APIRouter:
    return APIRouter()
