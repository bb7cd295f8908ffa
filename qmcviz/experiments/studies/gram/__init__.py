"""The error of the Gram matrix."""
