"""Exact numbers and checked parameters, from what people type."""
