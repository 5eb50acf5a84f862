"""Exact polynomials, and the ways to decide their sign."""
