"""Queries that users make. Nothing here changes a database."""
