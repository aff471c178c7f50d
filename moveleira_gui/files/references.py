"""The codes by which rows refer to each other: finding the one meant, and following a rename."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from functools import cache
from typing import Any

from moveleira_gui.files.notation import fold
from moveleira_gui.shop.plan import stored_patterns
from moveleira_gui.shop.project.catalogue import set_code
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import DELIVERIES, TABLES
from moveleira_gui.shop.project.variants import renamed_variants
from moveleira_gui.shop.work.settling import follow_renaming


def _coded(document: Document, tables: Iterable[str]) -> list[dict[str, Any]]:
    rows = (row for table in tables for row in document.get(table) or [])
    return [row for row in rows if isinstance(row.get("id"), str)]


def codes(document: Document, tables: Iterable[str]) -> list[str]:
    return [row["id"] for row in _coded(document, tables)]


def names(document: Document, tables: Iterable[str]) -> dict[str, str]:
    return {row["id"]: str(row.get("name") or "") for row in _coded(document, tables)}


def finder(document: Document, tables: Iterable[str]) -> Callable[[Any], Any]:
    """Return a function that turns a typed name, or a code in another case, into a row's code.

    It leaves the text as it is unless exactly one row of the tables matches.
    """

    @cache
    def index() -> tuple[dict[str, str], dict[str, set[str]]]:
        known, answering = names(document, tables), defaultdict(set)
        for code, name in known.items():
            answering[fold(code)].add(code)
            answering[fold(name)].add(code)
        return known, answering

    def find(typed: Any) -> Any:
        if not tables or not isinstance(typed, str):
            return typed
        known, answering = index()
        found = answering.get(fold(typed), set())
        return min(found) if len(found) == 1 and typed not in known else typed

    return find


def renamed(document: Document, table: str, new_codes: Mapping[str, str]) -> Document:
    """Return the document with its references to a table's old codes changed to the new ones."""
    if not new_codes:
        return document
    own_table, variants = renamed_variants(document, table, new_codes)
    if own_table == "products" and any(row.get("matched") for row in document.get(own_table) or ()):
        products = {**variants, **(new_codes if table == "products" else {})}
        sets = {set_code(old): set_code(new) for old, new in products.items()}
        document = _renamed(document, "parts", sets)
    document = _renamed(document, own_table, variants) if variants else document
    return _renamed(document, table, new_codes)


def _renamed(document: Document, table: str, new_codes: Mapping[str, str]) -> Document:
    document = follow_renaming(document, table, new_codes)
    document = stored_patterns.follow_renaming(document, table, new_codes)
    for name, section in TABLES.items():
        for field in section.fields:
            if table in field.refers_to and document.get(name):
                document[name] = [_following(row, field.name, new_codes) for row in document[name]]
    return document


def without_rows(document: Document, table: str, rows: Container[int]) -> Document:
    """Return the document without these rows of a table, and without the deliveries of theirs."""
    kept = document | {table: [row for k, row in enumerate(document[table]) if k not in rows]}
    named = DELIVERIES.by_name["stock"].refers_to
    gone = set(codes(document, named)) - set(codes(kept, named))
    if gone and document.get("deliveries"):
        kept["deliveries"] = [r for r in document["deliveries"] if str(r.get("stock")) not in gone]
    return kept


def _following(row: dict[str, Any], field: str, new_codes: Mapping[str, str]) -> dict[str, Any]:
    value = row.get(field)
    if isinstance(value, str) and value in new_codes:
        return row | {field: new_codes[value]}
    if isinstance(value, dict) and value.keys() & new_codes.keys():
        return row | {field: {new_codes.get(code, code): n for code, n in value.items()}}
    return row
