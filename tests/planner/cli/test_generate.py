import planner


def test_a_vehicle_and_a_range_reach_the_file(cli):
    assert cli("generate --targets 3 --vehicle fixed-wing --range 1.5 -o wing.json").status == 0
    made = planner.load_scenario("wing.json")
    assert made == planner.generate_scenario(3, 10, 60, vehicle="fixed-wing", range=1.5)
    assert made.newer_keys == ("turn_radius", "min_speed", "heading", "range")
