"""The host's migrations. Two lines concern termdb."""

from alembic import context
from models import Base
from sqlalchemy import NullPool, engine_from_config

import termdb.plugin

engine = engine_from_config(context.config.get_section("alembic", {}), poolclass=NullPool)
with engine.begin() as connection:
    termdb.plugin.create_schema(connection)
    context.configure(
        connection=connection,
        target_metadata=Base.metadata,
        include_object=termdb.plugin.include_object,
    )
    context.run_migrations()
