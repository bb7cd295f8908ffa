"""The Learn view: an optimiser moves the frequencies, and a reader may steer it."""
