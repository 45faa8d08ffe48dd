"""The validation report: its plots, its page and its data."""
