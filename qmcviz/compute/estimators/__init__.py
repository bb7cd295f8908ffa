"""The scikit-learn classes, and their saved files."""
