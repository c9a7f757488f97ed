"""What a manuscript consists of: displays, sentences, formulas and numbers, and their hashes."""
