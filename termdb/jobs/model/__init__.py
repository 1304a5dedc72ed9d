"""Work out the size of a calculation on one ion: its configurations, levels and lines."""
