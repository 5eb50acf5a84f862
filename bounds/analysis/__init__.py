"""The quantities: R, Q, W, S, the impatient exponent, epsilon and the rival bounds."""
