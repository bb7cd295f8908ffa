"""From a grid of text cells to a table: its header, its rows of data, and its numbers."""
