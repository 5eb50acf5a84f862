"""An inequality in, a verdict out: its language and its decision procedures."""
