"""Benchmarks of tankroute: against other solvers, against the paper, and against itself."""
