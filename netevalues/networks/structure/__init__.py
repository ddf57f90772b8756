"""Is there structure beyond the degrees? Nestedness, co-occurrence and triangles."""
