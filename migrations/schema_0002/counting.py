"""The tables of counting, as revision 0002 leaves them."""

import sqlalchemy as sa

metadata = sa.MetaData()


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
