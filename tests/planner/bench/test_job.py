import pytest

from planner import InputError
from planner.bench.entrants import choose_entrants
from planner.bench.presets import PRESETS


@pytest.mark.parametrize(("error", "status"), [(InputError, "refused"), (KeyError, "failed")])
def test_an_error_becomes_a_row(job, monkeypatch, error, status):
    def solve(*_, **__):
        raise error("too big")

    monkeypatch.setattr("planner.bench.job.solve", solve)
    row = job().run().row
    assert (row.status, row.finish_time, "too big" in row.reason) == (status, None, True)


def test_a_plan_that_breaks_the_rules_is_no_success(job, monkeypatch):
    plan = job().run().plan
    idle = plan.replace(routes=[plan.routes[0].replace(visits=[])])
    monkeypatch.setattr("planner.bench.job.solve", lambda *_, **__: idle)
    row, kept = job().run()
    assert (row.status, row.finish_time, kept) == ("invalid", None, None)


def test_a_solvers_warning_is_the_rows_reason(job, monkeypatch):
    warned = job().run().plan.replace(details={"warning": "The bound was withdrawn."})
    monkeypatch.setattr("planner.bench.job.solve", lambda *_, **__: warned)
    assert job().run().row.reason == "The bound was withdrawn."


def test_each_label_has_its_own_settings_and_one_thread():
    names = ["tpbs", "no-repair=tpbs", "continuous"]
    usual, bare, continuous = choose_entrants(names, {"no_repair.repair": False})
    assert (usual.settings["repair"], bare.settings["repair"]) == (True, False)
    assert continuous.settings["threads"] == 1


def test_the_paper_preset_is_the_papers_study():
    paper = PRESETS["paper"]
    assert (len(set(paper.cells)), paper.instances, paper.time_limit) == (24, 20, 150)
