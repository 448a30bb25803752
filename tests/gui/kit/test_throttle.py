from gui.kit.throttle import Throttle


def test_a_burst_of_requests_runs_the_work_once(qtbot, window):
    runs = []
    throttle = Throttle(lambda: runs.append(1), window)
    for _ in range(60):
        throttle.ask()
    assert not runs
    qtbot.waitUntil(lambda: bool(runs))
    qtbot.wait(20)
    assert runs == [1]
