"""The language of `prove`: text in, tree out."""
