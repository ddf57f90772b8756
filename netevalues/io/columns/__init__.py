"""What the cells and columns of a table hold, in a file or in a frame."""
