"""The study behind the Quantize view."""
