"""A seeded random walk through the page: a few kinds of step, and one rule after each."""
