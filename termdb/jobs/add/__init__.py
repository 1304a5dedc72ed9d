"""`termdb add`: batches of configurations, computed here or elsewhere, and committed whole."""
