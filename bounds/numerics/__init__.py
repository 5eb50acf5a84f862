"""Rigorous numerics that know nothing of the paper."""
