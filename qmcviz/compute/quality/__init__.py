"""Measures of how good a point set, a set of frequencies or a Gram matrix is."""
