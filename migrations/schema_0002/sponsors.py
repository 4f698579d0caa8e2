"""The table of sponsors' links, as revision 0002 creates it."""

import sqlalchemy as sa

metadata = sa.MetaData()


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
