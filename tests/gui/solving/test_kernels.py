import threading

import planner


def test_every_solver_is_prepared_in_a_separate_process(qtbot, window, solving, monkeypatch):
    calls = []

    def prepare(name, separate_process, cancel):
        calls.append((name, separate_process, threading.current_thread().daemon))

    monkeypatch.setattr(planner, "prepare", prepare)
    window.launched.emit()
    qtbot.waitUntil(lambda: solving.kernels.ready == set(planner.SOLVERS))
    assert calls[0][0] == planner.DEFAULT_SOLVER
    assert sorted(calls) == [(name, True, True) for name in sorted(planner.SOLVERS)]


def test_closing_cancels_the_compilation(window, solving, monkeypatch):
    cancelled = []
    monkeypatch.setattr(
        planner, "prepare", lambda *_, cancel, **__: cancelled.append(cancel.wait(5))
    )
    solving.kernels.prepare_all()
    window.close()
    assert (cancelled, solving.kernels.ready) == ([True], set())
