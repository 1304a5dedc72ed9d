"""The `add` job: configurations are computed in batches, and each batch is one transaction."""
