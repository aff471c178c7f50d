"""Run the tests from a checkout. Arguments go to pytest; with none, all tests run on two cores."""

import os
import shutil
import subprocess
import sys

import environment

WARM_UP = "from moveleira_gui.planning.warm_up import warm_up; warm_up()"


def run():
    environment.enter("dev")
    packages = environment.display["missing_packages"](offscreen=True)
    if not shutil.which("glpsol"):
        if sys.platform != "linux":
            sys.exit("The tests need GLPK's glpsol on the PATH: see docs/tasks/install.md.")
        packages.append("glpk-utils")
    environment.require_system(packages)
    os.chdir(environment.ROOT)
    environment.note("Loading the kernels. Compiling them, the first time, takes a few minutes.")
    if status := subprocess.run([sys.executable, "-c", WARM_UP]).returncode:
        sys.exit(status)
    environment.become([sys.executable, "-m", "pytest", *(sys.argv[1:] or ["-n", "2"])])


if __name__ == "__main__":
    run()
