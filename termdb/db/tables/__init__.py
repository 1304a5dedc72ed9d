"""The definitions of the tables, their column types and the public views."""
