"""Real videos, made by ffmpeg."""

import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from support.databases import missing


@cache
def film(extension="mp4", seconds=2, *options, source="color=teal:60x50:rate=1"):
    if not shutil.which("ffmpeg"):
        missing("install ffmpeg")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"film.{extension}")
        command = ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, "-t", f"{seconds}", *options, path]
        subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
        return path.read_bytes()


def padded(mp4, size):
    """The same film in a file of this size, whose bytes differ from place to place."""
    missing_bytes = size - len(mp4)
    return (mp4 + missing_bytes.to_bytes(4) + b"free" + bytes(range(251)) * (missing_bytes // 251 + 1))[:size]
