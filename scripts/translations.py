"""Check each language's catalogue against the messages in the code."""

import argparse
import ast
import io
import re
import string
import sys
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from moveleira_gui import i18n
from moveleira_gui.files.atomic import write_bytes
from moveleira_gui.i18n import CATALOGUES, LANGUAGES

PACKAGE = Path(i18n.__file__).parent
MARKERS = {"_": 1, "N_": 1, "ngettext": 2}  # how many arguments are messages
TRANSLATED = [code for code in LANGUAGES if code != "en"]


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def marked(tree):
    """Babel's own extractor overlooks calls inside f-strings."""
    calls = [n for n in ast.walk(tree) if isinstance(n, ast.Call) and isinstance(n.func, ast.Name)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        texts = call.args[: MARKERS.get(call.func.id, 0)]
        if texts and all(isinstance(text, ast.Constant) for text in texts):
            yield texts[0].value if len(texts) == 1 else tuple(text.value for text in texts)


def messages_in_code(package=PACKAGE):
    """By each message's singular: its id, which may hold a plural, and the files that use it."""
    found = {}
    for path in sorted(package.rglob("*.py")):
        for message in marked(ast.parse(path.read_bytes())):
            key = forms(message)[0]
            known, files = found.get(key, (message, []))
            fullest = max(known, message, key=lambda m: len(forms(m)))
            found[key] = fullest, [*files, path.relative_to(package).as_posix()]
    return found


def translations(folder):
    """By each message's singular: the (file, forms) that translate it. The last one is shown."""
    found = {}
    for path in sorted(folder.glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file, abort_invalid=True):
                if message.id and message.string and all(forms(message.string)):
                    entry = (path.name, forms(message.string))
                    found.setdefault(forms(message.id)[0], []).append(entry)
    return found


def placeholders(text):
    try:
        named = {name for _text, name, _spec, _conversion in string.Formatter().parse(text)}
    except ValueError:
        return {"unbalanced braces"}
    return named - {None} | set(re.findall(r"%(?:\(\w+\))?[sr]\b", text))


def faults(messages, translated):
    """One line for each thing to mend."""
    for key, (message, files) in messages.items():
        if key not in translated:
            yield f"missing   {files[0]}: {message!r}"
            continue
        catalogue, texts = translated[key][-1]
        wanted = [placeholders(form) for form in forms(message)]
        given = [placeholders(text) for text in texts]
        if len(given) < len(wanted):
            yield f"no plural {catalogue}: {key!r}"
        elif given[-1] != wanted[-1] or not given[0] <= wanted[0] | wanted[-1]:
            yield f"fields    {catalogue}: {key!r} -> {texts!r}"
        if len({other[0] for _catalogue, other in translated[key]}) > 1:
            yield f"conflict  {key!r}: {translated[key]!r}"
    for key in sorted(translated.keys() - messages.keys()):
        yield f"unused    {translated[key][-1][0]}: {key!r}"


def update(folder, messages, translated):
    """Rewrite the folder as one catalogue, with blanks for new messages and no unused ones."""
    catalogue = Catalog()
    for key, (message, files) in messages.items():
        texts = max(reversed([t for _name, t in translated.get(key, [])]), key=len, default=("",))
        places = [(file, None) for file in dict.fromkeys(files)]
        entry = catalogue.add(message, texts[0] if isinstance(message, str) else texts, places)
        entry.flags.clear()
    body = io.BytesIO()
    write_po(body, catalogue, width=100, omit_header=True, include_lineno=False)
    header = (
        f'msgid ""\nmsgstr ""\n"Language: {folder.name}\\n"\n'
        '"Content-Type: text/plain; charset=UTF-8\\n"\n'
        '"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n'
    )
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / "moveleira.po"
    write_bytes(target, header.encode() + body.getvalue().rstrip() + b"\n")
    for path in set(folder.glob("*.po")) - {target}:
        path.unlink()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--update",
        action="store_true",
        help="first rewrite each language as one moveleira.po, with blanks for what is new",
    )
    updating, messages, count = parser.parse_args().update, messages_in_code(), 0
    for code in TRANSLATED:
        if updating:
            update(CATALOGUES / code, messages, translations(CATALOGUES / code))
        for fault in faults(messages, translations(CATALOGUES / code)):
            print(code, fault)
            count += 1
    print(f"{len(messages)} messages, {count} to mend")
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main())
