"""A strip above the map for a message that must not be missed."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout

from gui.kit.text import plain_label


class Notice(QFrame):
    """Shows one message for each topic, and hides while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self._messages: dict[str, str] = {}
        self.label = plain_label()
        self.label.setWordWrap(True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        QHBoxLayout(self).addWidget(self.label)
        self.hide()

    def say(self, message: str, topic: str) -> None:
        """Replace the message on `topic`. An empty one withdraws it."""
        self._messages[topic] = message
        self.label.setText("\n".join(filter(None, self._messages.values())))
        self.setVisible(bool(self.label.text()))
