"""`prove` and `integrate`: a user's own formula, decided or integrated at one d and k."""
