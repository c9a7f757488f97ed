"""The paper's figures, redrawn from our own derivations and simulations."""
