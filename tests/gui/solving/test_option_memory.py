import pytest

import planner
from gui.solving.controller import SolveOptions
from gui.solving.option_memory import KEY
from gui.solving.options_form import OptionsForm


def test_options_come_back_at_the_next_start(qtbot, window, settings, solving):
    qtbot.addWidget(form := OptionsForm(solving, settings, window.document))
    form.solver.setCurrentIndex(form.solver.findData("tpbs"))
    form.time_limit.setValue(0)
    form.seed.setValue(7)
    fields = planner.SOLVERS[form.solver.currentData()].settings.model_fields
    name = next(name for name, field in fields.items() if field.annotation is int)
    form.settings.editors[name].setText(text := str(fields[name].default + 1))
    chosen, solving.options = solving.options, SolveOptions()
    qtbot.addWidget(again := OptionsForm(solving, settings, window.document))
    assert solving.options == chosen
    assert again.settings.editors[name].text() == text


@pytest.mark.parametrize(
    "stored",
    ["{", 3, '{"solver": "gone"}', '{"seed": -1}', '{"settings": {"gone": {"a": 1}}}'],
)
def test_damaged_options_give_the_defaults(qtbot, window, settings, stored, solving):
    settings.setValue(KEY, stored)
    qtbot.addWidget(OptionsForm(solving, settings, window.document))
    assert solving.options == SolveOptions()
