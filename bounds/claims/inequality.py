"""Pickles of release 0.1.0 look for `Proof` here."""

from bounds.prover.inequality import Proof

__all__ = ["Proof"]
