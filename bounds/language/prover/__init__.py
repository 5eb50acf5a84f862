"""`prove`: a user's own inequality, decided at one d and k."""
