"""What the status bar says while kernels compile."""

from PyQt6.QtWidgets import QLabel

import planner
from gui.solving.kernels import Kernels


class CompilingLabel(QLabel):
    """Hidden unless a solver is being compiled."""

    def __init__(self, kernels: Kernels) -> None:
        super().__init__()
        self._kernels = kernels
        kernels.changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        name = self._kernels.current if self._kernels.is_compiling else None
        self.setText("Compiling, only this once…" if name else "")
        self.setToolTip(f"Compiling the {planner.SOLVERS[name].title} solver" if name else "")
        self.setVisible(bool(name))
