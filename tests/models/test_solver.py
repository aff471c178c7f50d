import pyomo.environ as pyo

from moveleira_gui.models.solver import solve


def test_a_starting_point_beyond_its_bounds_prints_nothing(capfd):
    model = pyo.ConcreteModel("start")
    model.sheets = pyo.Var(domain=pyo.Integers, bounds=(2, 5))
    model.sheets.set_value(9, skip_validation=True)
    model.enough = pyo.Constraint(expr=2 * model.sheets >= 5)
    model.cost = pyo.Objective(expr=model.sheets)
    assert solve(model, "highs", 60, start=True).optimal and model.sheets.value == 3
    assert capfd.readouterr() == ("", "")
