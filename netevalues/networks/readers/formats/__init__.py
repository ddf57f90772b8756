"""A reader for each format of networks that is not a table."""
