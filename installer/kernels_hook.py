"""The build step that compiles the kernels during `pip install`, so that no first plan waits.

They suit the Python, the numba and the processor that built them. Anywhere else, and if this step
fails, the program compiles its own at its first start.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILT = "moveleira_gui/patterns/built"
NEEDED = ("babel", "filelock", "highspy", "numba", "numpy", "platformdirs")
WARM_UP = "from moveleira_gui.planning.warm_up import warm_up; warm_up()"
USER_FOLDERS = ("XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")  # where the log would go
IS_WANTED = not os.environ.get("MOVELEIRA_NO_BUILT_KERNELS")


class KernelsHook(BuildHookInterface):
    """A hook that adds compiled kernels to the wheel or, for an editable one, to the checkout."""

    def dependencies(self) -> list[str]:
        stated = self.metadata.core.dependencies if IS_WANTED else ()
        return [each for each in stated if re.split(r"\W", each)[0] in NEEDED]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Compile the kernels with the source that is being built."""
        self._scratch = tempfile.mkdtemp(prefix="moveleira-build-")
        if not IS_WANTED:
            return
        is_editable = version == "editable"
        folder = Path(self.root, BUILT) if is_editable else Path(self._scratch, "built")
        settings = dict.fromkeys(USER_FOLDERS, self._scratch) | {"MOVELEIRA_KERNELS": str(folder)}
        command = [sys.executable, "-c", WARM_UP]
        if subprocess.run(command, cwd=self.root, env=os.environ | settings).returncode:
            self.app.display_warning("The kernels will be compiled at the first start instead.")
        elif not is_editable:
            build_data["force_include"][str(folder)] = BUILT

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
