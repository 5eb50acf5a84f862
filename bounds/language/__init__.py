"""Users' formulas: how they are read, evaluated and integrated, for `prove` and for an analysis."""
