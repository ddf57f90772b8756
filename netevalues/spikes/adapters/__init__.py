"""Users' objects into spike times, and those into rasters."""
