"""Errors, interrupts, worker processes and progress reports. There is no mathematics here."""
