"""What is on air in a zone at an instant. It follows from a snapshot and the time alone, without HTTP."""

from bannerd.daemon.airing.cycle import Cycle
from bannerd.daemon.airing.intervals import Airing, PlacedAd, airing_at, remembered_stretch
from bannerd.daemon.airing.loading import load_ad, load_page_snapshots, load_snapshot
from bannerd.daemon.airing.macros import unknown_macros
from bannerd.daemon.airing.model import (
    IMAGES,
    SNIPPETS,
    VIDEOS,
    ZIPS,
    Ad,
    Design,
    ServedPlan,
    ZoneSnapshot,
    snippet_path,
    zip_path,
)
from bannerd.daemon.airing.pages import with_rivals_apart
from bannerd.daemon.airing.periods import playing_at, repeated_plans
from bannerd.daemon.airing.stretches import RunningAd, Stretch, candidate_designs, stretch_at, timing_of

__all__ = [
    "IMAGES",
    "SNIPPETS",
    "VIDEOS",
    "ZIPS",
    "Ad",
    "Airing",
    "Cycle",
    "Design",
    "PlacedAd",
    "RunningAd",
    "ServedPlan",
    "Stretch",
    "ZoneSnapshot",
    "airing_at",
    "candidate_designs",
    "load_ad",
    "load_page_snapshots",
    "load_snapshot",
    "playing_at",
    "remembered_stretch",
    "repeated_plans",
    "snippet_path",
    "stretch_at",
    "timing_of",
    "unknown_macros",
    "with_rivals_apart",
    "zip_path",
]
