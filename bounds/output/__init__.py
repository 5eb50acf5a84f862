"""Tables in every format, and the report's page."""
