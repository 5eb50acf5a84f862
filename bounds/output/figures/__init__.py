"""The figures. Curves may be drawn from doubles; every number printed in a figure is certified."""
