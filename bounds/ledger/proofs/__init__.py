"""The scripts of the proofs for every d and k. A referee need not read them.

The kernel checks each step, and tests/ledger/test_script_syntax.py allows a script only the syntax
and the names with which it cannot get around the kernel. What the scripts prove is stated in
`bounds.ledger.statements`.

A fact stands for a term that is >= 0, so facts add and multiply. `pairs.line(text, proof, reason,
*conditions)` checks a step and keeps it for the numbered chain that `verify` prints.
"""
