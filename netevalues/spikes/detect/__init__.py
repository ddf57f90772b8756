"""What the columns and the times of a recording mean."""
