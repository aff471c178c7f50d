"""`python -m moveleira_gui` is the `moveleira` command."""

import sys

from moveleira_gui.cli.main import main

sys.exit(main())
