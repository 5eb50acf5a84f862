"""Enclosure, its arithmetic and its printed digits; and the records that hold results."""
