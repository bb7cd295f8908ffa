"""Built-in data sets, users' tables, and preparing columns. Not public."""
