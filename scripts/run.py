"""Run Moveleira from a checkout.

python scripts/run.py              the window, on the example; with no display, its workbook
python scripts/run.py ARGUMENTS    the command line, as in: cut orders.xlsx --pdf plan.pdf
"""

import argparse
import os
import sys

import environment


def run():
    environment.enter()
    from moveleira_gui.cli.main import main
    from moveleira_gui.files.example import example_path
    from moveleira_gui.i18n import LANGUAGES, set_language, system_language

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--lang", choices=LANGUAGES)
    known, words = parser.parse_known_args()
    set_language(known.lang or system_language())
    has_display = environment.display["has_display"]
    if all(map(os.path.isfile, words)) and has_display():
        environment.require_system(environment.display["missing_packages"]())
    if words:
        return main()
    if has_display():
        return main([*sys.argv[1:], str(example_path())])
    workbook = environment.ROOT / "build" / "example.xlsx"
    workbook.parent.mkdir(exist_ok=True)
    environment.note("There is no display, so the example is planned here.")
    return main([*sys.argv[1:], "cut", str(example_path()), "--xlsx", str(workbook)])


if __name__ == "__main__":
    sys.exit(run())
