"""The checker of the proofs that hold for every d and k. A referee must read this folder.

`terms` defines the expressions, and `rules` the steps of a proof. `theorems` defines the paper's
quantities, reads a statement and decides whether a proof shows it. They rely on the definitions in
`bounds.formulas`, and on nothing else in `bounds.ledger`.
"""
