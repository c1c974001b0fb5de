"""Reading study files: text, units, keys and rules, down to a ``Study``."""
