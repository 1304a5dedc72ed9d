"""The exact and the estimated numbers of lines and multiplets in transition arrays."""
