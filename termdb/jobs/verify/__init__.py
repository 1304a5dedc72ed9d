"""`termdb db verify`: a second opinion on every stored row."""
