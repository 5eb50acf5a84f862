"""The certified quantities: R, Q, W, S, the saving epsilon, and the ideal tree."""
