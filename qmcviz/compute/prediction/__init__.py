"""Ridge regression on features, from sums that add up over blocks of rows."""
