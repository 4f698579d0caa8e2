"""The tables of screens, as revision 0002 creates them."""

import sqlalchemy as sa

metadata = sa.MetaData()


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
