"""What the columns of a network's table mean, in a file or in a frame."""
