"""Mixed stacks: several colours of one board under one pattern. Enter by `mixer.py`."""
