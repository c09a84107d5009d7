"""The tidy table behind each figure and table of the report."""
