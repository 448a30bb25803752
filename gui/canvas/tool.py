"""What a mouse tool is, and how the map's events reach it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PyQt6.QtCore import QEvent, QObject, QPointF, Qt
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QPainter

from gui.canvas.layer import Frame, Layer
from gui.kit.qt import QtObject, Signal

if TYPE_CHECKING:
    from gui.canvas.map_view import MapView


@dataclass(frozen=True)
class Pointer:
    """Where the mouse is, in the world. A test can make one without a window."""

    point: tuple[float, float]
    pixel_size: float = 1.0  # the length of one pixel, for deciding what is near
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier


class Tool:
    """Gives the left button and the keyboard a meaning. This plain one leaves the map to pan."""

    hint = ""  # for the status bar
    cursor = Qt.CursorShape.ArrowCursor

    def press(self, pointer: Pointer) -> bool:
        """Return True to get the `drag` and `release` that follow. Otherwise the map pans."""
        return False

    def double_click(self, pointer: Pointer) -> bool:
        """Handle the second press of a double click, which comes in place of `press`."""
        return self.press(pointer)

    def drag(self, pointer: Pointer) -> None:
        """Follow the mouse while the button is down."""

    def release(self, pointer: Pointer) -> None:
        """End what `press` began."""

    def hover(self, pointer: Pointer) -> None:
        """Follow the mouse while no button is down."""

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        """Return True if the key was used. Keys that are shortcuts go to their commands."""
        return False

    def cancel(self) -> None:
        """Drop anything unfinished: another tool or scenario is taking over."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Draw handles or a preview, in pixels, over the map. Exports leave them out."""


class ToolHost(QtObject):
    """Passes the map's events to the current tool. The wheel and other buttons stay the map's."""

    changed = Signal()

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        self.current = Tool()
        self._view = view
        self.dragging = False
        self._mouse: QPointF | None = None
        view.add_layer(_ToolLayer(self))
        view.installEventFilter(self)
        view.viewport().installEventFilter(self)

    @property
    def mouse(self) -> tuple[float, float] | None:
        """The point of the world under the mouse, while that is over the map."""
        if self._mouse is None or not self._view.isVisible():
            return None
        return self._view.to_world(self._mouse)

    def use(self, tool: Tool) -> None:
        """Make `tool` the current one."""
        self.cancel()
        self.current = tool
        self._view.viewport().setCursor(tool.cursor)
        self.changed.emit()

    def cancel(self) -> None:
        """Make the current tool drop anything unfinished."""
        self.dragging = False
        self.current.cancel()
        self._view.refresh_now()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Leave:
            self._mouse = None
        if isinstance(event, QMouseEvent) and watched is not self._view:
            self._mouse = event.position()
            used = self._pass_mouse(event)
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            used = self.current.key(event.key(), event.modifiers())
        else:
            return False
        if type(self.current) is not Tool:
            self._view.viewport().setCursor(self.current.cursor)
            self._view.refresh_now()
        return used

    def _pass_mouse(self, event: QMouseEvent) -> bool:
        tool, kind = self.current, event.type()
        pixel_size = 1 / self._view.current_frame().view.scale
        pointer = Pointer(self._view.to_world(event.position()), pixel_size, event.modifiers())
        if kind == QEvent.Type.MouseMove:
            if self.dragging:
                tool.drag(pointer)
                return True
            if event.buttons() == Qt.MouseButton.NoButton:
                tool.hover(pointer)
            return False
        if event.button() != Qt.MouseButton.LeftButton:
            return self.dragging
        if kind == QEvent.Type.MouseButtonRelease:
            was_dragging, self.dragging = self.dragging, False
            if was_dragging:
                tool.release(pointer)
            return was_dragging
        self._view.setFocus()
        begin = tool.double_click if kind == QEvent.Type.MouseButtonDblClick else tool.press
        used = begin(pointer)
        self.dragging = used and tool is self.current  # a tool may hand over as it finishes
        return used


class _ToolLayer(Layer):
    z = 95

    def __init__(self, host: ToolHost) -> None:
        self._host = host

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if frame.on_screen:
            self._host.current.paint(painter, frame)
