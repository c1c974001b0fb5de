"""``report.html``: one file that works offline and prints on A4.

``page`` gathers the sections that the other modules prepare, and ``rendering`` fills the
templates. ``static`` holds the styles and scripts, which are copied into the page.
"""
