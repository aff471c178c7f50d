"""What a tab may expect of the window."""

from moveleira_gui.ui.base_tab import BaseTab
from moveleira_gui.ui.workspace import Workspace


class Tab(BaseTab):
    """A tab that has the workspace. Unless it overrides `start`, F5 in it starts the Plan tab."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace

    def start(self) -> None:
        self.workspace.plan_all()
