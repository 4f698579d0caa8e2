"""Uploaded images, videos and HTML5 zips, each kept under the SHA-256 of its bytes."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Instant, LongBytes
from bannerd.db.tables.base import metadata

images = sa.Table(
    "images",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("media_type", sa.String(32), nullable=False),
    sa.Column("width", sa.Integer, nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("content", LongBytes, nullable=False),
    sa.Column("unused_since", Instant),
    **EXACT_TEXT,
)

videos = sa.Table(
    "videos",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("media_type", sa.String(32), nullable=False),
    sa.Column("size", sa.BigInteger, nullable=False),
    sa.Column("width", sa.Integer),
    sa.Column("height", sa.Integer),
    sa.Column("seconds", sa.Double),
    sa.Column("unused_since", Instant),
    sa.Column("codec", sa.String(32)),
    **EXACT_TEXT,
)

# `page` is the path of the HTML file to open. The size is the one that it declares, if it does.
zips = sa.Table(
    "zips",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("page", sa.Text, nullable=False),
    sa.Column("width", sa.Integer),
    sa.Column("height", sa.Integer),
    sa.Column("content", LongBytes, nullable=False),
    sa.Column("unused_since", Instant),
    **EXACT_TEXT,
)

# A whole video would not fit into one of MariaDB's packets.
video_chunks = sa.Table(
    "video_chunks",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("content", LongBytes, nullable=False),
    sa.ForeignKeyConstraint(["hash"], ["videos.hash"], name="chunks_video_exists", ondelete="CASCADE"),
    **EXACT_TEXT,
)
