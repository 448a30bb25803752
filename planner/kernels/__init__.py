"""What compiled code stands on: compiling and caching, records, random numbers and heaps."""
