"""Fitted maps from rows to features. `building` makes them, and all meet `FittedMap`."""
