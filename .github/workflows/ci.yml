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
      - run: bash .ci/run
