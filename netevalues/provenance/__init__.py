"""Which data a result rests on, so that none is counted twice."""
