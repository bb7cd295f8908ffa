"""The study behind the MMD view."""
