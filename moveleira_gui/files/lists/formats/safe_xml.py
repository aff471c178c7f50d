"""XML from outside, read as it streams by: no entities, and a limit on its depth."""

from __future__ import annotations

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

MAX_DEPTH = 200
Attributes = dict[str, str]


def parse(
    file: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream XML to the callbacks, which get each tag without its namespace prefix.

    Too deep a nesting or a document type raises an InputError, and bad XML an `expat.ExpatError`.
    """
    depth = 0

    def enter(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise InputError(
                _("The XML is nested more than {most} deep. Export or save the file again.").format(
                    most=MAX_DEPTH
                )
            )
        start(tag.rpartition(":")[2], attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def refuse(*_declaration: object) -> None:
        raise InputError(
            _(
                "The XML declares a document type or entities, and these are not read. "
                "Export or save the file again."
            )
        )

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse
    parser.ParseFile(file)
