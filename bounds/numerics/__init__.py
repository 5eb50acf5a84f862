"""Rigorous numerics, independent of the paper: precision, roots, quadrature and maxima."""
