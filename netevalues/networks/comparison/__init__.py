"""Whether the networks of subjects differ between conditions."""
