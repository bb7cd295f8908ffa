"""The kinds of change and of trend, and the share of the significance level for each search."""

LEVEL, SLOPE, SPREAD, SHAPE = "level", "slope", "spread", "shape"
CORRELATION = "correlation"  # of two columns
JOINT = "joint"  # the distribution of whole rows, where no one column or pair shows it

RISES, FALLS, RISES_AND_FALLS = "rises", "falls", "rises and falls"
BENDS, WANDERS = "bends", "wanders"

# One search finds both levels and slopes.
SHARES = {LEVEL: 0.5, SPREAD: 0.2, SHAPE: 0.1, CORRELATION: 0.1, JOINT: 0.1}
