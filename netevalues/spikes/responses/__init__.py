"""Whether, when and how strongly units respond to events."""
