"""HTML and SVG as strings. Whatever is not `Markup` is text, and is escaped."""

from collections.abc import Iterable
from html import escape


class Markup(str):
    """A string that is already safe to put in a page."""


def join(*children: object) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else escape(str(c)) for c in children))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """`name` may carry classes, as in "p.note". An attribute's underscores become hyphens."""
    name, *classes = name.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    pairs = "".join(f' {k.replace("_", "-")}="{escape(str(v))}"' for k, v in attributes.items())
    return Markup(f"<{name}{pairs}>{join(*children)}</{name}>")


def card(title: str, caption: str, *children: object, wide: bool = False) -> Markup:
    heading = join(tag("h2", title), tag("p.caption", caption))
    return tag("section.card.wide" if wide else "section.card", heading, *children)


def table(rows: Iterable[Iterable[object]], head: Iterable[str] = ()) -> Markup:
    heads = [tag("th", text) for text in head]
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return tag("table", tag("tr", *heads) if heads else "", *body)


def legend(*entries: tuple[str, str]) -> Markup:
    """Each entry is a style, such as "blue", and its meaning."""
    return tag("p.legend", *(tag("span", tag(f"i.{style}"), text) for style, text in entries))


def percent(share: float) -> str:
    return f"{100 * share:.2f}%"
