"""Zeros and minima of a formula in one variable, in ball arithmetic.

`enclosures` bounds a formula on a box of exact ends. A search differs in that it runs inside an
evaluator: its ends and its parameters may be balls, such as the nodes of an outer integral.
"""
