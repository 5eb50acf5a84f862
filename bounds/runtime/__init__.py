"""What any layer may need of the process: errors, Ctrl-C and workers. No mathematics."""
