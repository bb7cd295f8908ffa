"""Arrays in, arrays out. Not public: import from `qmcviz`."""
