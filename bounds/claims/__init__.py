"""The paper's statements as records with their checks. This joins `analysis` and `csp`."""
