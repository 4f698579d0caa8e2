"""The registry that every table joins."""

import sqlalchemy as sa

metadata = sa.MetaData()
