"""Predictions for a file of new rows, for the command and for the page."""
