"""The language of `prove` and `integrate`: text in, tree out."""
