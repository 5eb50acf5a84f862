"""What impatience saves, on every formula and on the ideal tree; and what to hold it against."""
