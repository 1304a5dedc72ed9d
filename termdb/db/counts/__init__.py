"""Reading and writing the computed rows: configurations, arrays and collections."""
