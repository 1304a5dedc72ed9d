"""`termdb model`: the size of one ion's calculation."""
