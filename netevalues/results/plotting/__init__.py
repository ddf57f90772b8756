"""What the figures share. Each function draws on `ax`, or on a new figure."""
