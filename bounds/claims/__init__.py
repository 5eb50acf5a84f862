"""The ledger: the paper's statements as records with their checks."""
