"""Shops, risk models, schedules and results: what is solved, and what it costs."""
