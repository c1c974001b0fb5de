"""An OpenDocument spreadsheet's styles: what they strike or hide, and their number formats."""

import math
import re
from itertools import product

from odfdo import Document, Element

_STRIKES = ("style:text-line-through-style", "style:text-line-through-type")
_NUMBERS = ("number:number", "number:scientific-number", "number:fraction")


def _quoted(text: str) -> str:
    return "".join(
        f"\\{each}" if each == '"' else f'"{each}"' for each in re.findall('"|[^"]+', text)
    )


def _section(style: Element) -> str:
    """One number style, as Excel would write it."""
    code = ""
    for part in style.children:
        if part.tag in _NUMBERS:
            factor = float(part.get_attribute_string("number:display-factor") or 1)
            code += "0" if part.get_attribute_string("number:min-integer-digits") != "0" else "#"
            code += "".join(_quoted(inner.text) for inner in part.children)
            code += "," * round(math.log(factor, 1000))
        elif part.tag == "number:text-content":
            code += "@"
        elif part.tag == "number:boolean":
            code += "General"
        elif part.tag == "number:currency-symbol":
            code += f"[${part.text}]"
        elif part.tag == "number:text" and style.tag == "number:percentage-style":
            code += "%".join(map(_quoted, part.text.split("%", 1)))
        elif part.tag == "number:text":
            code += _quoted(part.text)
    return code


class Styles:
    """Those of the content and the common ones, by name."""

    def __init__(self, document: Document) -> None:
        self._styles: dict[tuple[str, str], Element] = {}
        query = "office:styles/*|office:automatic-styles/*"
        for style in (
            *document.styles.root.get_elements("office:styles/*"),
            *document.content.root.get_elements(query),
        ):
            family = style.get_attribute_string("style:family") or "number"
            self._styles[family, style.get_attribute_string("style:name") or ""] = style
        self._looks: dict[str | None, tuple[str, bool]] = {}

    def _inherited(self, family: str, name: str | None, *attributes: str) -> str | None:
        met = set()
        while name and name not in met and (style := self._styles.get((family, name))):
            met.add(name)
            for attribute, holder in product(attributes, (style, *style.children)):
                if (value := holder.get_attribute_string(attribute)) is not None:
                    return value
            name = style.get_attribute_string("style:parent-style-name")
        return None

    def _code(self, name: str | None) -> str:
        if not (style := self._styles.get(("number", name or ""))):
            return "General"
        sections = []
        for rule in style.get_elements("style:map"):
            test = (rule.get_attribute_string("style:condition") or "").removeprefix("value()")
            other = self._styles[
                "number", rule.get_attribute_string("style:apply-style-name") or ""
            ]
            sections.append(f"[{test.replace('!=', '<>')}]{_section(other)}")
        return ";".join([*sections, _section(style)])

    def strikes(self, family: str, name: str | None) -> bool | None:
        """None if the style does not say."""
        line = self._inherited(family, name, *_STRIKES)
        return None if line is None else line != "none"

    def look(self, name: str | None) -> tuple[str, bool]:
        """A cell style's number format, and whether it strikes."""
        if name not in self._looks:
            code = self._code(self._inherited("table-cell", name, "style:data-style-name"))
            self._looks[name] = code, bool(self.strikes("table-cell", name))
        return self._looks[name]

    def hides_sheet(self, name: str | None) -> bool:
        """Whether a sheet's style hides it."""
        return self._inherited("table", name, "table:display") == "false"

    def alters_by_condition(self, name: str | None) -> bool:
        """Whether a cell style has a rule that strikes, or gives another number format."""
        style = self._styles.get(("table-cell", name or ""))
        rules = style.get_elements("style:map") if style else []
        return any(
            self.look(rule.get_attribute_string("style:apply-style-name")) != ("General", False)
            for rule in rules
        )
