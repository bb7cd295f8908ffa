"""From the series of a result to figures."""
