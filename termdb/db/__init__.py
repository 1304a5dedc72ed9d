"""The database: the only part of termdb that speaks SQL.

Nothing is imported here, so that `termdb.db.location` can be used without loading SQLAlchemy.
"""
