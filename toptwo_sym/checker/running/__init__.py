"""Worker processes, and the budget of each claim."""
