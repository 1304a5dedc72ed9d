"""Small descriptions and helpers that every layer uses."""
