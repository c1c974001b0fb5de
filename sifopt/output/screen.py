"""Printing to the terminal. Everything is plain text: a user's ``[bold]`` stays as typed."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sifopt.output.progress import end_progress
from sifopt.scoring.cautions.defaults import default_key
from sifopt.words import listing, printable

_INDENT = "  "


class Screen:
    """Headings, paragraphs and tables on standard output."""

    def __init__(self, title: str = "") -> None:
        end_progress()
        self._console = Console(highlight=False, markup=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = max(self._console.width, 120)
        if title:
            self.line(title, "bold")

    def line(self, text: str = "", style: str = "") -> None:
        """A paragraph."""
        self._console.print(Text(printable(text), style))

    def heading(self, text: str) -> None:
        """A bold line, after a blank one."""
        self.line()
        self.line(text, "bold")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
        """An indented table whose columns after the first ``left`` are aligned right."""
        body = [[Text(printable(cell)) for cell in row] for row in rows]
        table = Table(box=None, pad_edge=False, show_header=bool(header), header_style="dim")
        for index, title in enumerate(header or [""] * len(body[0])):
            side = "left" if index < left else "right"
            table.add_column(Text(printable(title)), justify=side, overflow="fold")  # type: ignore[arg-type]
        for row in body:
            table.add_row(*row)
        with self._console.capture() as printed:
            self._console.print(table, width=max(self._console.width - len(_INDENT), 1))
        lines = [_INDENT + line for line in printed.get().splitlines()]
        if self._console.is_terminal:
            self._console.print(Text.from_ansi("\n".join(lines)))
        else:
            print(*(line.rstrip() for line in lines), sep="\n")

    def notes(self, lines: Sequence[str]) -> None:
        """Indented paragraphs, if there are any."""
        if lines:
            self.table([], [[line] for line in lines])

    def warnings(self, texts: Sequence[str], most: int | None = None) -> None:
        """Warnings in their order, with the notes on defaults folded into one last line."""
        keys = [default_key(text) or default_key(text.partition(": ")[2]) for text in texts]
        lines = [text for text, key in zip(texts, keys, strict=True) if not key][:most]
        if folded := list(dict.fromkeys(filter(None, keys))):
            lines.append(f"Optimistic defaults for {listing(folded, most=9)}: see --json or --out.")
        self.bullets("Warnings", lines)

    def bullets(self, title: str, items: Sequence[str]) -> None:
        """A heading and a list; nothing if the list is empty."""
        if items:
            self.heading(title)
            self.table([], [("-", item) for item in items], left=2)
