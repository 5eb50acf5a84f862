"""Doubles, searches and first guesses. Nothing here is trusted, so nothing needs an audit."""
