"""Claims: their files, their domains and their verdicts."""
