"""The speed benchmarks: `python -m benchmarks.peers`. The method is in docs/benchmarks.md."""
