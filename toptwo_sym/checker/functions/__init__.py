"""One record for each function that a formula may hold.

`record.py` explains the fields, the records stand in one module for each family, and `table.py`
lists them. Importing this package loads neither SymPy nor Arb, and no other part of the checker.

To use the records:

- By name, as the readers of text do: `table.FUNCTIONS` has every record, and `table.BY_SPELLING`
  those that users may write, under each of their names. The second reader uses neither.
- By SymPy node: `expressions.nodes.RECORDS.get(node.func)` is the node's record or None, and
  `expressions.nodes.implementations("acb")` maps each node to its values in that library.
- A record with a `build` may stand for other nodes: `sinh` is read as exponentials, and `floor` as
  a Piecewise. One with `own_node` can be called, as in `BESSELK(0, x)`.
- Where a field is missing, nothing is known. Give up, so that the claim stays undecided.

To add a function, write its record, teach it to the second reader, and add it to the generator of
known claims in tools/. One test holds the fields of every record against each other.
"""
