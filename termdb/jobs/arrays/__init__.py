"""`termdb arrays`: the transition arrays among stored configurations."""
