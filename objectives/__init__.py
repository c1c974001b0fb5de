"""A design's scores (SIL, test counts, spurious trips, cost) and the limits of testing."""
