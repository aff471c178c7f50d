name: CI

on: [push, pull_request]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install GLPK and Qt's libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y glpk-utils libgl1 libegl1 libdbus-1-3 libfontconfig1 libxkbcommon0
      - name: Install GLPK
        if: runner.os == 'Windows'
        run: |
          "$CONDA/Scripts/conda.exe" create -y -p "$RUNNER_TEMP/glpk" --override-channels -c conda-forge glpk
          echo "$RUNNER_TEMP\\glpk\\Library\\bin" >> "$GITHUB_PATH"
          # Qt's offscreen platform finds no fonts by itself here.
          echo "QT_QPA_FONTDIR=$WINDIR\\Fonts" >> "$GITHUB_ENV"
      - run: bash .ci/run

  versions:
    strategy:
      fail-fast: false
      matrix:
        libraries: ["--resolution lowest-direct", "--constraint installer/libraries.txt"]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: |
          sudo apt-get update
          sudo apt-get install -y glpk-utils libgl1 libegl1 libdbus-1-3 libfontconfig1 libxkbcommon0
      - name: Test with the lowest libraries allowed, or with those that the setup ships
        run: |
          pip install uv
          uv venv
          uv pip install ${{ matrix.libraries }} --editable .
          uv pip install --editable ".[dev]"
          .venv/bin/python -m pytest

  installer:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis -y
      - run: python installer/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: setup
          path: dist/*-setup.exe

  installed:
    needs: installer
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: setup
      - name: Install, plan the example, uninstall
        shell: pwsh
        run: |
          Start-Process (Get-Item *-setup.exe) /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\Moveleira"
          $example = "$folder\moveleira-python\lib\moveleira_gui\resources\examples\bedroom-factory.moveleira"
          & "$folder\moveleira.cmd" cut $example --xlsx plan.xlsx --pdf plan.pdf
          if ($LASTEXITCODE) { exit 1 }
          & "$folder\moveleira-python\python.exe" -c "from moveleira_gui.ui import app; qt = app.QApplication([]); window = app.open_window(); qt.processEvents(); assert window.isVisible(); window.close()"
          if ($LASTEXITCODE) { exit 1 }
          Start-Process "$folder\uninstall-moveleira.exe" /S -Wait
          if (Test-Path "$folder\moveleira-python") { exit 1 }
