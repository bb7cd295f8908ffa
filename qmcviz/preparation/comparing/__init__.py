"""Raw tables as the rows that a drift test compares. This is what `prepare=True` does."""
