"""Planning a whole plant: each function, around shared turnarounds."""
