"""`termdb coverage`: a file's levels against those that must exist."""
