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
        need = self._kernels.current if self._kernels.is_compiling else None
        extra = " for vehicles and ranges" if need and need.is_extra else ""
        title = planner.SOLVERS[need.solver].title if need else ""
        self.setText(f"Compiling{extra}, only this once…" if need else "")
        self.setToolTip(f"Compiling the {title} solver{extra}" if need else "")
        self.setVisible(bool(need))
