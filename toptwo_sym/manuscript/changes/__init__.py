"""How a manuscript differs from the baseline, and which differences are judged or reviewed."""
