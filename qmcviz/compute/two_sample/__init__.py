"""The kernel two-sample test."""
