"""A strip along the foot of the map for a message that must not be missed."""

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QWidget

from gui.kit.text import plain_label
from gui.kit.theme import Theme


class Notice(QFrame):
    """Shows one message for each topic, and hides while there is none.

    It lies over the axis, and takes no room of its own, so the map never moves.
    """

    def __init__(self, over: QWidget, theme: Theme) -> None:
        super().__init__(over)
        self.setObjectName("notice")
        self._over, self._theme = over, theme
        self._messages: dict[str, str] = {}
        self._dismissed: set[str] = set()  # topics, each until its message changes
        self.label = plain_label()
        self.label.setWordWrap(True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.dismiss = QToolButton()
        self.dismiss.setObjectName("dismiss")
        self.dismiss.setText("Dismiss")
        self.dismiss.setToolTip("Dismiss")
        self.dismiss.clicked.connect(self._dismiss)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 4, 4, 4)
        row.addWidget(self.label, 1)
        row.addWidget(self.dismiss, 0, Qt.AlignmentFlag.AlignTop)
        over.installEventFilter(self)
        theme.changed.connect(self._recolour)
        self._recolour()
        self.hide()

    def say(self, message: str, topic: str) -> None:
        """Replace the message on `topic`. An empty one withdraws it."""
        if message != self._messages.get(topic, ""):
            self._messages[topic] = message
            self._dismissed.discard(topic)
            self._show()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _dismiss(self) -> None:
        self._dismissed.update(self._messages)
        self._show()

    def _show(self) -> None:
        shown = (text for topic, text in self._messages.items() if topic not in self._dismissed)
        self.label.setText("\n".join(filter(None, shown)))
        self.setVisible(bool(self.label.text()))
        self._place()

    def _place(self) -> None:
        width, room = self._over.width(), self._over.height()
        height = min(self.heightForWidth(width), room)
        self.setGeometry(0, room - height, width, height)
        self.raise_()

    def _recolour(self) -> None:
        self.dismiss.setIcon(self._theme.icon("mdi6.close"))
