"""Everything that is read: the report in each format, and text for the terminal."""
