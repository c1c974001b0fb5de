"""Reading a plant register, a table of many functions, down to one study document each."""
