"""Run one of the development tools, such as ruff, from the checkout's own environment."""

import sys
from pathlib import Path

import environment

if __name__ == "__main__":
    environment.enter("dev")
    environment.become([str(Path(sys.executable).parent / sys.argv[1]), *sys.argv[2:]])
