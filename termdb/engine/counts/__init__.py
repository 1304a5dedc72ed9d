"""States, terms, levels and cumulants of a configuration: one file a quantity."""
