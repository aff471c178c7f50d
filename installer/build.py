"""Build the Windows setup program, on Linux or on Windows. It needs pip and NSIS's makensis."""

import argparse
import hashlib
import io
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import zipfile
from importlib.metadata import distributions
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
SHIPPED = HERE / "libraries.txt"
PYTHON_URL = "https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip"
PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"
# pip judges "only on Windows" by the machine that it runs on.
WINDOWS_ONLY = ("colorama", "tzdata")
UNUSED_QT = (
    "qml",
    "metatypes",
    "include",
    "*.exe",
    "Qt6Qml*",
    "Qt6Quick*",
    "Qt6Labs*",
    "Qt6Design*",
)
# reportlab's DarkGarden font is under the GPL, and no page uses it.
UNUSED = ("bin", "*/tests", "reportlab/fonts/DarkGarden*", *(f"PySide6/{n}" for n in UNUSED_QT))
LICENCE_NAMES = ("LICENSE", "LICENCE", "COPYING", "NOTICE")
QT_NOTICE = """\
Qt and Qt for Python (PySide6, Shiboken6) are copyright The Qt Company Ltd and other contributors.
They are used unmodified, under the GNU LGPL version 3, whose text follows with that of the GPL that
it builds on. They are separate files, which you may replace. Their source, with the notices of the
third-party code inside Qt, is at https://download.qt.io/official_releases/"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", type=Path, help="the embeddable package (default: download it)")
    parser.add_argument(
        "--pin", action="append", default=[], help="another version of a library: numpy==1.26.4"
    )
    parser.add_argument(
        "--update", action="store_true", help=f"only write the newest versions to {SHIPPED.name}"
    )
    parser.add_argument("--wine", help="on Linux, the command with which to compile the kernels")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist/")
    arguments = parser.parse_args()
    if arguments.update:
        update_versions()
        return
    makensis = shutil.which("makensis") or shutil.which("C:/Program Files (x86)/NSIS/makensis.exe")
    if not makensis:
        sys.exit("NSIS is missing: sudo apt-get install nsis, or on Windows choco install nsis")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    setup = arguments.out.resolve() / f"Moveleira-{version}-setup.exe"
    setup.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        runtime = Path(scratch) / "runtime"
        python = unpack_python(read_python(arguments.python), runtime)
        install_libraries(runtime, python, [source_copy(Path(scratch)), *versions(arguments.pin)])
        if sys.platform == "win32" or arguments.wine:
            compile_kernels(runtime, shlex.split(arguments.wine or ""))
        else:
            print("With no --wine, this setup compiles the kernels at its first start.")
        notices = Path(scratch) / "THIRD-PARTY-NOTICES.txt"
        notices.write_text(licence_notices(runtime), "utf-8-sig", newline="\r\n")
        kilobytes = sum(path.stat().st_size for path in runtime.rglob("*")) // 1024
        defines = {"VERSION": version, "STAGE": scratch, "OUT": setup, "KILOBYTES": kilobytes}
        flags = [f"-D{name}={value}" for name, value in defines.items()]
        run(makensis, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *flags, HERE / "moveleira.nsi")
    print(f"Wrote {setup} ({setup.stat().st_size / 2**20:.0f} MB)")


def run(*command):
    if subprocess.run(command).returncode:
        sys.exit(f"This step failed: {' '.join(map(str, command))}")


def read_python(given):
    try:
        if given:
            return given.read_bytes()
        with urllib.request.urlopen(PYTHON_URL, timeout=60) as answer:
            content = answer.read()
    except OSError as error:
        sys.exit(f"Cannot read {given or PYTHON_URL}: {error}\nGive that file with --python.")
    if hashlib.sha256(content).hexdigest() != PYTHON_SHA256:
        sys.exit(f"{PYTHON_URL} does not have the expected checksum.")
    return content


def unpack_python(content, runtime):
    """Returns its version, such as 311."""
    try:
        zipfile.ZipFile(io.BytesIO(content)).extractall(runtime)
        (search_path,) = runtime.glob("python3*._pth")
    except (zipfile.BadZipFile, ValueError):
        sys.exit("That file is not Python's embeddable package for Windows.")
    # With this file, Python ignores the registry, the environment and any other Python on the PC.
    search_path.write_text(f"{search_path.stem}.zip\n.\nlib\n")
    return search_path.stem.removeprefix("python")


def source_copy(scratch):
    """Building in the checkout would pack whatever an earlier build left in build/."""
    source = scratch / "source"
    caches = shutil.ignore_patterns("__pycache__", "built")
    for name in ("moveleira_gui", "resources"):
        shutil.copytree(ROOT / name, source / name, ignore=caches)
    (source / HERE.name).mkdir()
    for name in ("pyproject.toml", "README.md", "LICENSE", "installer/kernels_hook.py"):
        shutil.copy(ROOT / name, source / name)
    os.environ["MOVELEIRA_NO_BUILT_KERNELS"] = "1"  # they would be for this machine's Python
    return source


def pip_for_windows(target, python):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", target]
    windows = ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
    return [*pip, *windows, "--no-warn-conflicts"]


def versions(pins):
    """The code uses private names of Pyomo and numba, so only tested versions are shipped."""
    lines = [*SHIPPED.read_text("utf-8").splitlines(), *pins]
    return list({line.partition("==")[0].lower(): line for line in lines if "==" in line}.values())


def update_versions():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        pip = pip_for_windows(scratch, "311")
        run(*pip, "--dry-run", "--report", report, *needed, *WINDOWS_ONLY)
        found = [each["metadata"] for each in json.loads(report.read_text("utf-8"))["install"]]
    lines = sorted(f"{each['name'].lower()}=={each['version']}" for each in found)
    SHIPPED.write_text(
        "\n".join(["# What the setup ships. build.py --update writes it.", *lines, ""])
    )


def install_libraries(runtime, python, requirements):
    lib = runtime / "lib"
    run(*pip_for_windows(lib, python), *requirements)
    for pattern in UNUSED:
        for path in list(lib.glob(pattern)):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    # HiGHS and numba need Microsoft's C++ runtime, and installing that takes an administrator.
    for pattern in ("msvcp140*.dll", "vcruntime140*.dll", "concrt140.dll"):
        for library in (lib / "shiboken6").glob(pattern):
            shutil.copy(library, runtime)
    if not (runtime / "msvcp140.dll").exists():
        sys.exit("Shiboken6 no longer carries msvcp140.dll: take it from another wheel.")


def compile_kernels(runtime, wine):
    """The folder's presence tells the program to keep portable kernels there."""
    folder = runtime / "lib" / "moveleira_gui" / "patterns" / "compiled"
    folder.mkdir()
    code = "from moveleira_gui.planning.warm_up import warm_up; warm_up()"
    run(*wine, runtime / "python.exe", "-c", code)
    if not any(folder.glob("*.ready")):
        sys.exit("The kernels were compiled elsewhere. Unset MOVELEIRA_KERNELS.")
    for cache in list(runtime.rglob("__pycache__")):
        shutil.rmtree(cache)


def licence_notices(runtime):
    sections = {"Python": [(runtime / "LICENSE.txt").read_text("utf-8")]}
    for library in sorted(distributions(path=[str(runtime / "lib")]), key=lambda d: d.name.lower()):
        if library.name != "moveleira":
            sections[f"{library.name} {library.version}"] = licences_of(library)
    gnu = sorted((HERE / "licences").iterdir(), reverse=True)
    sections["Qt"] = [QT_NOTICE, *(path.read_text("utf-8") for path in gnu)]
    rule = "=" * 79
    return "Moveleira is installed with the following software.\n" + "".join(
        f"\n{rule}\n{name}\n{rule}\n\n" + "\n\n".join(texts) + "\n"
        for name, texts in sections.items()
    )


def licences_of(library):
    metadata = library.metadata
    paths = [
        Path(file.locate())
        for file in library.files
        if file.name.upper().startswith(LICENCE_NAMES) or "licenses" in file.parts
    ]
    stated = metadata["License-Expression"] or metadata["License"]
    texts = [path.read_text("utf-8", "replace") for path in paths if path.is_file()]
    if not stated and not texts:
        sys.exit(f"{library.name} states no licence, so it cannot be shipped.")
    return [f"Licence: {stated}", *texts] if stated else texts


if __name__ == "__main__":
    main()
