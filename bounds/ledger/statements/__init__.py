"""The entries of the ledger, one module to a topic."""
