import planner
from gui.files.kinds import is_for_import


def test_a_scenario_is_not_for_import_even_if_damaged(scenario, tmp_path):
    whole, cut, coast, ships = (tmp_path / n for n in ("a.txt", "b.json", "c.json", "d.csv"))
    ships.write_text("id,t,x,y\na,0,0,0")
    planner.save_scenario(scenario.replace(name="Feature"), whole)
    cut.write_text(whole.read_text().replace("Feature", "")[:-20])
    coast.write_text('{"type": "FeatureCollection", "features": []}')
    assert [is_for_import(path) for path in (whole, cut, coast, ships)] == [0, 0, 1, 1]
