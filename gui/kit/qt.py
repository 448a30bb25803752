"""`pyqtSignal` and `QObject`, with constructors that mypy accepts.

PyQt 6.12's stubs demand an `arguments` for each signal, and a parent of an object's own class.
"""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, pyqtSignal

if TYPE_CHECKING:

    class Signal(pyqtSignal):
        def __init__(self, *types: type) -> None: ...

    class QtObject(QObject):
        def __init__(self, parent: QObject | None = None) -> None: ...

else:
    Signal, QtObject = pyqtSignal, QObject
