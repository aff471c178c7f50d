"""The `moveleira` command, which `python -m moveleira_gui` runs too."""

import sys


def run() -> int:
    try:
        from moveleira_gui.cli.main import main

        return main()
    except KeyboardInterrupt:  # before the program can say so in the user's language
        return 130


if __name__ == "__main__":
    sys.exit(run())
