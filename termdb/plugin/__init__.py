"""Use termdb inside the database of another application, which is called the host.

A host's SQLAlchemy models can have a configuration as a column, and can be joined to termdb's
views. docs/plugin.md has a worked example.
"""

from termdb.db.tables import views
from termdb.plugin import mendeleev
from termdb.plugin.migrations import create_schema, include_object
from termdb.plugin.mixin import HasConfiguration, HasConfigurationField, store

__all__ = [
    "HasConfiguration",
    "HasConfigurationField",
    "create_schema",
    "include_object",
    "mendeleev",
    "store",
    "views",
]
