import os
import time

from planner.kernels.child import compiling_in_child


def test_the_block_ends_when_the_child_has_done_its_work(tmp_path):
    with compiling_in_child(os.mkdir, str(tmp_path / "made")):
        pass
    assert (tmp_path / "made").is_dir()


def test_cancelling_ends_the_child(tmp_path):
    mark = tmp_path / "mark"
    program = f"import time; time.sleep(0.5); open({str(mark)!r}, 'w')"
    with compiling_in_child(exec, program, cancelled=lambda: True):
        pass
    time.sleep(1.5)
    assert not mark.exists()
