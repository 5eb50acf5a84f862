"""The command line: arguments in, output out, and no mathematics."""
