"""The patch that mends the known errata and slips in an author's own source."""
