"""Finding every change in a log. `finding` is the entry, and `search` is the method."""
