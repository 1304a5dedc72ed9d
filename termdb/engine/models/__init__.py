"""Totals over whole sets of configurations, without listing them."""
