"""Study and case files: their schema, and their changes applied to a network."""
