"""The ledger: each statement of the paper, and each of this project's, with its check."""
