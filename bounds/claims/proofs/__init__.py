"""Scripts of the uniform proofs. They need no audit: `kernel.rules` checks each step.

What needs one is what they are said to prove: the theorems in `statements`, read by `theorems`.
"""
