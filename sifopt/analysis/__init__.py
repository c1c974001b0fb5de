"""What stands behind a design: uncertainty, sensitivity, sweeps and breakdowns."""
