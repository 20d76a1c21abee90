"""XML within limits, with the line of every element."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from gaitsmith.errors import InputError

MAX_BYTES = 10_000_000
MAX_DEPTH = 64
MAX_ELEMENTS = 200_000


@dataclass(frozen=True)
class Tree:
    """A parsed file that can say where each element came from."""

    source: str
    root: Element
    lines: dict[Element, int]

    def error(self, element: Element, message: str) -> InputError:
        return InputError(f"{self.source}:{self.lines[element]}: {message}")


def parse_xml(text: str, source: str) -> Tree:
    """Parse decoded text. Entity declarations are refused; prefixes stay part of the tag."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    lines: dict[Element, int] = {}
    depth = 0

    def refuse(message: str) -> InputError:
        return InputError(f"{source}:{parser.CurrentLineNumber}: {message}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise refuse(f"nested deeper than the limit of {MAX_DEPTH}. Flatten it.")
        if len(lines) >= MAX_ELEMENTS:
            raise refuse(f"over the limit of {MAX_ELEMENTS:,} elements. Shorten it.")
        lines[builder.start(tag, attributes)] = parser.CurrentLineNumber

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def entity(name: str, *_: object) -> None:
        raise refuse(f"XML entities such as '{name}' are not accepted. Write the text out.")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(without_declaration(text), True)
    except expat.ExpatError as error:
        raise InputError(
            f"{source}:{error.lineno}: not valid XML ({expat.ErrorString(error.code)}). "
            "Check the tags and quotes there, and that the file is not cut off."
        ) from None
    return Tree(source, builder.close(), lines)


def without_declaration(text: str) -> str:
    """Drop `<?xml ...?>`, which editors leave after blank lines or with a stale encoding.

    The no-break spaces of text copied from a web page become plain ones.
    """
    text = text.replace("\xa0", " ")
    return re.sub(r"<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text, count=1)
