"""Curves of the asymptotic mean squared error (AMSE), in float64.

`curve.trace` turns any function from a design to bias and variance into a `Curve` with its
minimum. `frechet` applies it to each estimator of a model in `models`, and `gev` to the top-m fit.
"""
