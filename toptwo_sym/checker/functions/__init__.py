"""The functions that every formula may use."""
