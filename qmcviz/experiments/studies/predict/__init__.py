"""The study behind the Predict view."""
