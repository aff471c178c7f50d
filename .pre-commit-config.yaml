# The tools come from .venv, in the versions that CI uses.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: python scripts/tool.py ruff check --fix --force-exclude
        language: python
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: python scripts/tool.py ruff format --force-exclude
        language: python
        types: [python]
        require_serial: true
      - id: mypy
        name: mypy
        entry: python scripts/tool.py mypy
        language: python
        files: ^moveleira_gui/.*\.py$
        pass_filenames: false
      - id: layers
        name: lint-imports
        entry: python scripts/tool.py lint-imports
        language: python
        files: ^moveleira_gui/.*\.py$
        pass_filenames: false
