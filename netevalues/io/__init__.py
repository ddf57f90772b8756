"""What any file needs, whatever it holds: opening, unpacking, formats and tables."""
