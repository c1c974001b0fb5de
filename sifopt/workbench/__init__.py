"""The workbench in the browser. Like the command line, it parses, calls and shows.

``server`` starts it behind ``guard``. The ``bench`` holds a desk for each open study or register,
so that edits outlive a page. Desks send ``jobs`` to a ``worker`` process, and ``views`` show them.
"""
