"""The study behind the Size view."""
