"""Results for people: the terminal, tables, plots and files."""
