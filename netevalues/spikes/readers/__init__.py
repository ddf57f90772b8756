"""Files of spike times and rasters."""
