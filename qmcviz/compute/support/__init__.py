"""What the rest of the library stands on: types, checks, threads, compiling and Dask."""
