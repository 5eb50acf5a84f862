"""The checker of the proofs that hold for every d and k. A referee must read this folder.

`terms` and `quotients` define the expressions, `rules` the steps of a proof, and `symbols` the
paper's quantities. `theorems` reads a statement and decides whether a proof shows it. They rely on
the definitions in `bounds.formulas`, and on nothing in `bounds.ledger`.
"""
