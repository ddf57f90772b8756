"""What each null hypothesis expects of the blocks, and the evidence for each group alone."""
