"""The analyses that certify a saving epsilon, with their margins and their schedules."""
