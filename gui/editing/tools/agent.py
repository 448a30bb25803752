"""The Agent and Depot tools."""

from PyQt6.QtCore import Qt

from gui.canvas.tool import Pointer, Tool
from gui.editing.editor import Editor
from gui.editing.edits import parts, spacing
from planner import Agent, Scenario, free_id


class DepotTool(Tool):
    """Places the depot of the selected agent, or else of the first."""

    hint = "Click to put the selected agent's depot there. Esc to select."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, editor: Editor) -> None:
        self._editor = editor

    def press(self, pointer: Pointer) -> bool:
        editor, scenario = self._editor, self._editor.document.scenario
        agent = next((p for p in editor.selected if isinstance(p, Agent)), scenario.agents[0])
        agent = agent.replace(start=parts.inside(scenario, editor.settle(pointer)))
        if placed := self._place(scenario, agent):
            editor.select([placed])
            editor.review(scenario, pointer.point)
            editor.window.commands["draw.select"].trigger()
        return True

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if key == Qt.Key.Key_Escape:
            self._editor.window.commands["draw.select"].trigger()
        return key == Qt.Key.Key_Escape

    def _place(self, scenario: Scenario, agent: Agent) -> Agent | None:
        self._editor.attempt(lambda: parts.put(scenario, agent), "Move depot")
        return agent


class AgentTool(DepotTool):
    """Adds an agent that is the same vehicle as the selected one, or else as the first."""

    hint = "Click to add an agent that starts there. Esc to select."

    def _place(self, scenario: Scenario, agent: Agent) -> Agent | None:
        name = free_id(agent.id, {each.id for each in scenario.agents})
        # Two agents with a radius could not both finish at one point.
        new = agent.replace(id=name, end=None if agent.end is None else "start")

        def add() -> Scenario:
            return parts.put(scenario, spacing.set_apart(scenario, new))

        return new if self._editor.attempt(add, "Add agent", at=new.start) else None
