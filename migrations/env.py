"""Alembic's entry point. `bannerd.db.schema` hands it a connection whose transaction has begun."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
with context.begin_transaction():
    context.run_migrations()
