"""What runs in a worker process. Each job returns words, tables and charts as plain data."""
