"""Runs of the solver, held against predictions."""
