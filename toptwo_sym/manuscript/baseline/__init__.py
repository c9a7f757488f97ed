"""The hashes of the version that we transcribed, and symbols and labels renamed since."""
