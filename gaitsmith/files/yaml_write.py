"""YAML that people, PyYAML and the ROS 2 parameter parser all read the same way."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

_PLAIN = re.compile(r"/\*\*|[A-Za-z_][A-Za-z0-9_]*")
_RESERVED = {"y", "n", "yes", "no", "on", "off", "true", "false", "null", "nan", "inf", "infinity"}


def to_yaml(data: Mapping[str, Any], comment: str = "") -> str:
    """Block mappings and flow lists. None and nothing else is left out."""
    header = [f"# {line}".rstrip() for line in comment.splitlines()]
    return "\n".join([*header, *_mapping(data, "")]) + "\n"


def _mapping(data: Mapping[str, Any], indent: str) -> Iterator[str]:
    for key, value in data.items():
        head = f"{indent}{_scalar(key)}:"
        if value is None:
            continue
        if isinstance(value, Mapping):
            lines = list(_mapping(value, indent + "  "))
            yield from [head, *lines] if lines else [head + " {}"]
        elif not isinstance(value, list | tuple):
            yield f"{head} {_scalar(value)}"
        elif value and isinstance(value[0], Mapping):
            yield head
            for item in value:
                first, *rest = _mapping(item, indent + "    ")
                yield from [f"{indent}  - {first.lstrip()}", *rest]
        elif any(isinstance(item, list | tuple) for item in value):
            yield head
            yield from (f"{indent}  - {_scalar(item)}" for item in value)
        else:
            # NUL stands in for the spaces inside strings, so that wrapping cannot split them.
            items = ", ".join(_scalar(item).replace(" ", "\0") for item in value)
            wrapped = textwrap.wrap(
                f"[{items}]",
                100,
                initial_indent=head + " ",
                subsequent_indent=indent + "  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
            yield from (line.replace("\0", " ") for line in wrapped)


def _scalar(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_scalar, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        mantissa, e, exponent = repr(float(value)).partition("e")
        return mantissa + ("" if "." in mantissa else ".0") + e + exponent
    if isinstance(value, int):
        return str(value)
    if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED:
        return str(value)
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)
