"""Pure mathematics, grouped by subject. docs/mathematics.md gives the methods."""
