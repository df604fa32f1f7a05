"""Users' files as they are really saved: text, YAML, tables, numbers and units. Knows no models."""
