"""Scripts that reproduce papers and run benchmarks. Run one as ``python -m experiments.NAME``."""
