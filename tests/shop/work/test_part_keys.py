from moveleira_gui.drawing.run_tables import part_keys
from tests.journals import cut, factory, issued, last


def with_a_new_first_part(shop):
    part = {"id": "P0", "material": "M", "length": 400, "width": 300}
    orders = [{"item": "P0", "quantity": 2}, {"item": "P1", "quantity": 20}]
    return shop | {"parts": [part, *shop["parts"]], "orders": [*shop["orders"], *orders]}


def test_a_key_means_one_part_on_all_paper_at_the_saw():
    shop = issued(factory())
    assert part_keys(last(shop).work) == {"P1": "A", "P2": "B"}
    keys = part_keys(last(issued(with_a_new_first_part(shop))).work)
    assert keys["P1"] == "A" and keys["P0"] not in ("A", "B")


def test_keys_follow_the_catalogue_again_once_that_paper_is_cut():
    keys = part_keys(last(issued(with_a_new_first_part(cut(issued(factory()))))).work)
    assert (keys["P0"], keys["P1"]) == ("A", "B")
