"""The parts of the page that are not plots."""
