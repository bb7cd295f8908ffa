"""Studies: frozen settings in, tidy results out, partial ones first. Not public."""
