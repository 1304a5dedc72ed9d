"""Pure mathematics, one file a quantity. docs/mathematics.md gives the methods."""
