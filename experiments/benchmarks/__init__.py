"""Measurements of speed, memory and search quality. docs/performance.md has the results."""
