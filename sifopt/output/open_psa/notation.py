"""Formulas and expressions of the Open-PSA Model Exchange Format, and their XML."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sifopt.words import printable

_LONGEST_WORD = 30
#: What ``printable`` leaves, but a label cannot hold.
_NOT_IN_LABELS = re.compile("[\n\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class Node:
    """An element. With a ``label`` it is a gate, basic event or parameter, defined once by name."""

    tag: str
    children: tuple["Node", ...] = ()
    attributes: tuple[tuple[str, str], ...] = ()
    name: str = ""
    label: str = ""

    def __add__(self, other: "Node | float") -> "Node":
        return apply("add", self, other)

    def __sub__(self, other: "Node | float") -> "Node":
        return apply("sub", self, other)

    def __rsub__(self, other: float) -> "Node":
        return apply("sub", other, self)

    def __mul__(self, other: "Node | float") -> "Node":
        return self if other == 1 else apply("mul", self, other)

    def __truediv__(self, other: "Node | float") -> "Node":
        return apply("div", self, other)


NOW = Node("system-mission-time")


def number(value: Node | float) -> Node:
    """A constant, to its last digit. An expression stays as it is."""
    if isinstance(value, Node):
        return value
    return Node("float", attributes=(("value", repr(float(value))),))


def apply(tag: str, *arguments: Node | float) -> Node:
    """An operation or a built-in law."""
    return Node(tag, tuple(map(number, arguments)))


def over(tag: str, arguments: Iterable[Node]) -> Node:
    """An operation that the format allows on two or more, and that leaves one as it is."""
    first, *rest = arguments
    return apply(tag, first, *rest) if rest else first


def at_least(count: int, events: Sequence[Node]) -> Node:
    """The formula that ``count`` or more of the events have happened."""
    if count in (1, len(events)):
        return over("or" if count == 1 else "and", events)
    return Node("atleast", tuple(events), (("min", str(count)),))


@dataclass(frozen=True)
class Scope:
    """A part of the function, whose identifier and label begin those of all that is inside it."""

    name: str = ""
    label: str = ""

    def inside(self, key: str, label: str, users_name: str = "") -> "Scope":
        """A part of this one. ``key`` makes it unique, and a user's name only makes it readable.

        >>> Scope().inside("S2", "Subsystem", "Valves <A&B>")
        Scope(name='S2_Valves_A_B', label='Subsystem "Valves <A&B>"')
        """
        readable = "_".join(re.findall("[A-Za-z0-9]+", users_name))[:_LONGEST_WORD]
        name = "-".join(filter(None, [self.name, f"{key}_{readable}".rstrip("_")]))
        label += f' "{users_name}"' if users_name else ""
        return Scope(name, ", ".join(filter(None, [self.label, label])))

    def gate(self, formula: Node) -> Node:
        """The gate that this part is down."""
        return Node("gate", (formula,), name=self.name, label=self.label)

    def event(self, key: str, label: str, probability: Node) -> Node:
        """A basic event."""
        own = self.inside(key, label)
        return Node("basic-event", (probability,), name=own.name, label=own.label)

    def parameter(self, key: str, label: str, value: Node | float, unit: str = "") -> Node:
        """A named value. It is written only if something uses it."""
        own, units = self.inside(key, label), (("unit", unit),) if unit else ()
        return Node("parameter", (number(value),), units, own.name, own.label)


def _labelled(element: Element, text: str) -> Element:
    spelled = _NOT_IN_LABELS.sub(lambda match: ascii(match[0])[1:-1], printable(text))
    SubElement(element, "label").text = spelled
    return element


def xml_bytes(label: str, tops: Sequence[Node]) -> bytes:
    """A model with a fault tree for each top gate. A gate goes in the first tree that uses it."""
    model, data, defined = _labelled(Element("opsa-mef"), label), Element("model-data"), set()

    def define(node: Node, tree: Element) -> None:
        if node.name not in defined:
            defined.add(node.name)
            home = data if node.tag == "parameter" else tree
            element = SubElement(home, f"define-{node.tag}", dict(node.attributes), name=node.name)
            _labelled(element, node.label).append(written(node.children[0], tree))

    def written(node: Node, tree: Element) -> Element:
        if node.name:
            define(node, tree)
            return Element(node.tag, name=node.name)
        element = Element(node.tag, dict(node.attributes))
        element.extend([written(child, tree) for child in node.children])
        return element

    for top in tops:
        define(top, SubElement(model, "define-fault-tree", name=top.name))
    model.append(data)
    indent(model)
    return bytes(tostring(model, "utf-8", xml_declaration=True)) + b"\n"
