"""The study behind the Curve view."""
