"""What can change, and the share of the significance level that each search may spend."""

LEVEL, SLOPE, SPREAD, SHAPE = "level", "slope", "spread", "shape"
CORRELATION = "correlation"  # of two columns
JOINT = "joint"  # the distribution of whole rows, where no one column or pair shows it

SHARES = {
    LEVEL: 0.5,
    SPREAD: 0.2,
    SHAPE: 0.1,
    CORRELATION: 0.1,
    JOINT: 0.1,
}  # slopes go with levels
