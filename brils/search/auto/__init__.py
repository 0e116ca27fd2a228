"""The default algorithm: several strategies that share one clock. See docs/algorithms.md."""
