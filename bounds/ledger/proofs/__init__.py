"""The scripts of the proofs for every d and k. A referee need not read them.

The kernel checks each step, and tests/ledger/test_script_syntax.py allows a script only the syntax
and the names with which it cannot get around the kernel. What the scripts prove is stated in
`bounds.ledger.statements`.
"""
