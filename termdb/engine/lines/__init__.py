"""Lines and multiplets of transition arrays, exact and estimated."""
