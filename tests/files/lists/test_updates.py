"""Each morning's export brings a made-up factory up to date, and loses nothing."""

import os
import random

import pytest

from moveleira_gui.clock import present
from moveleira_gui.shop.work import receiving
from moveleira_gui.shop.work.history import all_orders
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.merging import up_to_date
from tests import journals
from tests.journals import counts, cut, edited, issued, progress
from tests.lists import doubts, read, workbook

HEADER = "Pedido;Item;Produto;Qtde;Entrega;Situação"
BOOK = ["7;1;Table;4;15/03/2027;Aberto", "7;2;Table;6;22/03/2027;Aberto", "8;1;P2;2;;Aberto"]


@pytest.fixture
def export(tmp_path):
    """Write a file that is a minute newer than the last."""
    minutes = iter(range(10_000))

    def export(rows, header=HEADER, name="carteira.csv"):
        (path := tmp_path / name).write_text("\n".join([header, *rows]), "utf-8")
        os.utime(path, (moment := 1_800_000_000 + 60 * next(minutes), moment))
        return path

    return export


def reading_of(shop, path, **hints):
    reading = read(path, shop, mode="update", takes_likely=False, **hints)
    assert reading.document, (list(map(str, reading.problems)), reading.open_questions)
    return reading


def updated(shop, path, **hints):
    return up_to_date(reading_of(shop, path, **hints).document)


def changed(shop, path):
    return tuple(map(len, reading_of(shop, path).changes.values()))


def lines(shop):
    return [(row.get("reference"), row["item"], row["quantity"]) for row in shop["orders"]]


@pytest.fixture
def shop(export):
    return updated(journals.factory(sheets=1000) | {"orders": []}, export(BOOK))


def test_the_next_export_gives_what_is_new_changed_and_closed(shop, export):
    path = export([BOOK[0].replace(";4;", ";5;"), BOOK[1], "9;1;P1;3;;Aberto"])
    assert changed(shop, path) == (1, 1, 1)
    shop = updated(shop, path)
    assert lines(shop) == [("7", "Table", 5), ("7", "Table", 6), ("9", "P1", 3)]
    assert updated(shop, path) == shop
    [gone] = [order for order in all_orders(shop, {}) if order.row["reference"] == "8"]
    assert gone.progress.state == "Gone from the export"


def test_what_was_typed_stays_until_the_export_changes_it(shop, export):
    shop = edited(shop, "orders", 0, priority="urgent", due="2027-03-01", quantity=9)
    shop["orders"] += [{"item": "P1", "quantity": 1}, dict(shop["orders"][1])]
    del shop["orders"][2]
    shop = updated(shop, export([BOOK[0].replace(";4;", ";5;"), *BOOK[1:]]))
    assert lines(shop) == [("7", "Table", 5), ("7", "Table", 6), (None, "P1", 1), ("7", "Table", 6)]
    assert (shop["orders"][0]["priority"], shop["orders"][0]["due"]) == ("urgent", "2027-03-01")


def test_a_block_holds_a_line_until_it_is_lifted(shop, export):
    shop = updated(shop, export([BOOK[0].replace("Aberto", "Bloqueado crédito"), *BOOK[1:]]))
    assert [row.get("hold") for row in shop["orders"]] == [True, None, None]
    assert "hold" not in updated(shop, export(BOOK))["orders"][0]


def test_a_closed_line_does_not_hand_its_pieces_to_its_twin(export):
    shop = cut(issued(updated(journals.factory() | {"orders": []}, export(BOOK[:1]))))
    shop = updated(shop, export(BOOK[1:2]))
    assert progress(shop) == (6, 0, 0)
    assert counts(shop, "parts", "initial_stock") == {}


def test_a_line_keeps_its_progress_when_it_moves_up_in_its_order(shop, export):
    shop = updated(cut(issued(shop)), export(["7;1;Table;6;22/03/2027;Aberto", BOOK[2]]))
    assert [progress(shop, k) for k in (0, 1)] == [(0, 0, 6), (0, 0, 2)]


def test_a_cancelled_line_at_the_saw_is_named_and_comes_back_with_its_pieces(shop, export):
    shop = cut(issued(edited(shop, "orders", 0, priority="high")), 1)
    before = ledger_of(shop).lines[shop["orders"][0]["line"]].have
    reading = reading_of(shop, export([BOOK[0].replace("Aberto", "Cancelado"), *BOOK[1:]]))
    assert reading.at_the_saw == {journals.last(shop).code: ["7 Table"]}
    shop = up_to_date(reading.document)
    assert next(all_orders(shop, {})).progress.state == "Cancelled, 33 % cut"
    assert counts(shop, "parts", "initial_stock") == before
    shop = updated(shop, export(BOOK))
    assert ledger_of(shop).lines[shop["orders"][-1]["line"]].have == before
    assert (shop["orders"][-1]["priority"], shop["closed"]) == ("high", {})


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("Qtde pedida;Qtde entregue;Saldo", "8;0;8", "8;8;32"),
        ("Qtde entregue;Qtde", "0;8", "8;40"),
        ("Qtde;Saldo a entregar", "8;8", "40;32"),
    ],
)
def test_a_delivered_balance_is_not_deducted_twice(export, titles, first, second):
    header = f"Pedido;Produto;{titles}"
    shop = updated(journals.factory() | {"orders": []}, export([f"1;Table;{first}"], header))
    shop = updated(cut(issued(shop)), path := export([f"1;Table;{second}"], header))
    assert progress(shop) == (32, 0, 8)
    assert updated(shop, path) == shop


def test_a_falling_balance_is_a_delivery_only_as_far_as_it_was_cut(export):
    def balance(shop, count):
        return updated(shop, export([f"1;Table;{count}"], "Pedido;Produto;Saldo"))

    shop = balance(cut(issued(balance(journals.factory() | {"orders": []}, 8))), 40)
    assert progress(balance(shop, 32)) == (32, 0, 8)
    assert progress(balance(shop, 20)) == (20, 0, 8)


def test_orders_that_an_earlier_release_read_are_not_doubled(export):
    shop = updated(cut(issued(journals.factory())), export(["101;1;Table;5;;Aberto"]))
    assert (lines(shop), progress(shop)) == ([("101", "Table", 5)], (2, 0, 3))


def test_a_file_that_closes_most_is_a_question(shop, export):
    path = export(["9;1;P1;3;;Aberto"])
    assert doubts(path, shop, mode="update") == ["closes"]
    for answer, count in (("close", 1), ("keep", 4), ("apart", 4)):
        assert len(updated(shop, path, answers={"closes": answer})["orders"]) == count
    apart = updated(shop, path, answers={"closes": "apart"})
    assert changed(apart, export(BOOK)) == (0, 0, 0)


def test_an_older_file_is_a_question(shop, export):
    older, newer = export(BOOK[:2], name="carteira-1.csv"), export(BOOK, name="carteira-2.csv")
    shop = updated(shop, export([*BOOK, "9;1;P1;3;;"], name="carteira-3.csv"))
    assert doubts(older, shop, mode="update") == doubts(newer, shop, mode="update") == ["older"]


def test_a_mapping_is_remembered_and_changed_headers_are_a_question(export):
    rows, columns = ["5;Table;2;9", "6;P1;3;9"], ("order", "product", "quantity")
    shop = updated(
        journals.factory() | {"orders": []}, export(rows, "Nr;Wat;Ile;X"), columns=columns
    )
    assert changed(shop, export(["5;Table;4;9", rows[1]], "Nr;Wat;Ile;X")) == (0, 1, 0)
    moved = export(["a;5;Table;2;9", "b;6;P1;7;9"], "Uwagi;Nr;Wat;Ile;X")
    assert doubts(moved, shop, mode="update") == ["headers"]
    assert lines(updated(shop, moved, answers={"headers": "yes"}))[1] == ("6", "P1", 7)


def test_adding_or_replacing_asks_before_it_doubles_or_erases(shop, export):
    path = export(BOOK)
    assert doubts(path, shop) == ["again"]
    assert len(read(path, shop).document["orders"]) == 3
    assert len(read(path, shop, answers={"again": "add"}).document["orders"]) == 6
    assert doubts(path, shop, mode="replace") == []
    assert doubts(path, edited(shop, "orders", 0, priority="high"), mode="replace") == ["erase"]


def test_damaged_records_are_read_anew_without_doubling(shop, export):
    for damage in (7, {"carteira": {"rows": 3}}, {"carteira": {"tables": [{}]}}):
        assert lines(updated(shop | {"sources": damage, "closed": damage}, export(BOOK))) == lines(
            shop
        )


CUT_LIST = "Peça;Comp;Larg;Qtd;Material"
PARTS = ["Lateral;720;550;2;MDF 15", "Base;800;550;1;MDF 15", "Porta;716;396;2;MDF 15"]


def test_a_revised_cut_list_changes_its_parts_and_another_job_is_added(export):
    shop = read(export(PARTS, CUT_LIST, "ana.csv")).document
    shop = updated(shop, export([*PARTS[:2], "Porta;716;296;4;MDF 15"], CUT_LIST, "ana.csv"))
    assert [(p["id"], p["width"]) for p in shop["parts"]][2:] == [("Porta", 296)]
    assert [row["quantity"] for row in shop["orders"]] == [2, 1, 4]
    other = export(PARTS, CUT_LIST, "bia.csv")
    assert doubts(other, shop, mode="update", sees_columns=True) == ["version"]
    shop = updated(shop, other, answers={"version": "no"})
    shop = updated(shop, export(["Lateral;700;550;2;MDF 15", *PARTS[1:]], CUT_LIST, "bia.csv"))
    length = {part["id"]: part["length"] for part in shop["parts"]}
    assert sorted(length[row["item"]] for row in shop["orders"]) == [700, 716, 716, 720, 800, 800]


def test_a_catalogue_keeps_its_twins_and_what_was_typed(export):
    header = "Ficha técnica\nCód. Produto;Produto;Cód. Peça;Peça;Qtde;Comp.;Larg.;Material"
    rows = [f"{m};Armário {m};{m}-1;Lateral;2;2000;500;MDP 15" for m in ("A2", "A4")]
    shop = edited(read(export(rows, header)).document, "parts", 0, minutes=3, width=505)
    assert changed(shop, export(rows, header)) == (0, 0, 0)
    shop = updated(shop, export([rows[0].replace("2;2000", "3;2100"), rows[1]], header))
    facts = [(p["id"], p["length"], p["width"], p.get("minutes")) for p in shop["parts"]]
    assert facts == [("A2-1", 2100, 505, 3), ("A4-1", 2000, 500, None)]
    assert shop["products"][0] == {"id": "A2", "name": "Armário A2", "parts": {"A2-1": 3}}


STOCK = "Código;Material;Comp.;Larg.;Saldo;Custo;A receber;Previsão de chegada"


def test_real_sheets_take_the_place_of_invented_ones(export):
    shop = read("\n".join([CUT_LIST, *PARTS, "Fundo;700;500;1;HDF 3"])).document
    reading = reading_of(shop, export(["CH1;MDF 15;2750;1850;30;170;;"], STOCK, "estoque.csv"))
    assert [row["id"] for row in reading.document["stock"]] == ["HDF 3 2750x1830", "CH1"]
    assert "HDF 3" in reading.warnings[0]


def test_a_count_is_not_applied_twice_and_nor_is_its_lorry(shop, export):
    [sheet] = shop["stock"]
    row = f"{sheet['id']};{sheet['material']};2750;1830;{{}};200;{{}}"
    path = export([row.format(50, "400;03/03/2027")], STOCK, "estoque.csv")
    shop = updated(shop, path)
    assert [(d["quantity"], d["due"]) for d in shop["deliveries"]] == [(400, "2027-03-03")]
    [line] = ledger_of(shop).deliveries
    shop = receiving.recorded(shop, receiving.receipt_of(ledger_of(shop), line, None, present()))
    shop = updated(shop, path)
    assert (counts(shop), shop["deliveries"]) == ({sheet["id"]: 450}, [])
    shop = updated(shop, export([row.format(448, ";")], STOCK, "estoque.csv"))
    assert (counts(shop), shop["deliveries"]) == ({sheet["id"]: 448}, [])


def test_a_sheet_that_the_export_no_longer_lists_has_run_out(export):
    rows = [f"CH{k};MDF {size};2750;1850;30;170;;" for k, size in enumerate((6, 15, 18))]
    shop = read(export(rows, STOCK, "estoque.csv")).document
    assert counts(updated(shop, export(rows[1:], STOCK, "estoque.csv"))) == {
        "CH0": 0,
        "CH1": 30,
        "CH2": 30,
    }


@pytest.mark.parametrize("seed", range(12))
def test_cut_issued_and_open_add_up_to_the_export_and_what_was_typed(export, seed):
    """The ERP is played beside the project: each of its lines is [item, ordered, delivered]."""
    dice, erp, typed, places = random.Random(seed), {}, [], {}
    shop = journals.factory(sheets=10_000, use_stock=False) | {"orders": []}
    header = "Pedido;Item;Produto;Qtde;Qtde entregue;Carga;Situação"

    def row_of(key):
        return next(k for k, row in enumerate(shop["orders"]) if row.get("load") == str(key))

    for step in range(10):
        rows, known = [], list(erp)
        for key in dice.sample(known, min(len(known), 3)):
            act, made = (
                dice.choice(["more", "deliver", "cancel", "drop"]),
                progress(shop, row_of(key))[2],
            )
            if act == "more":
                erp[key][1] += dice.randint(1, 3)
            elif act == "deliver":
                erp[key][2] = dice.randint(erp[key][2], made)
            else:
                item, ordered, _delivered = erp.pop(key)
                rows += [f"{key[0]};{key[1]};{item};{ordered};0;{key};Cancelado"] * (
                    act == "cancel"
                )
        for order in dice.choices(range(1, 4), k=dice.randint(1, 3)):
            places[order] = places.get(order, 0) + 1
            erp[order, places[order]] = [
                dice.choice(["Table", "P1"]),
                3 * step + dice.randint(1, 3),
                0,
            ]
        rows += [f"{k[0]};{k[1]};{';'.join(map(str, v))};{k};Aberto" for k, v in erp.items()]
        dice.shuffle(rows)
        shop = updated(shop, path := export(rows, header), answers={"closes": "close"})
        assert updated(shop, path) == shop
        erp = {key: line for key, line in erp.items() if line[1] > line[2]}
        assert len(shop["orders"]) == len(erp) + len(typed)
        assert [row["quantity"] for row in shop["orders"] if "load" not in row] == typed
        for key, (_item, ordered, _delivered) in erp.items():
            assert sum(progress(shop, row_of(key))) == ordered
        for act in dice.choices(["type", "issue", "issue", "cut", "cut", "stop"], k=3):
            is_out = shop.get("work") and journals.last(shop).state == "issued"
            if act == "type":
                typed.append(dice.randint(1, 4))
                shop = shop | {"orders": [*shop["orders"], {"item": "P2", "quantity": typed[-1]}]}
            elif act == "issue" and any(progress(shop, k)[0] for k in range(len(shop["orders"]))):
                shop = issued(shop)
            elif act == "cut" and is_out:
                shop = cut(shop, *range(1, dice.randint(1, journals.last(shop).cycles) + 1))
            elif act == "stop" and is_out:
                shop = journals.cancelled(shop)


def test_an_item_that_was_left_out_stays_out_and_a_new_one_is_reported(shop, export):
    rows = [*BOOK, "8;2;Colchão;1;;Aberto"]
    shop = updated(shop, export(rows), answers={"unknown": "skip"})
    assert changed(shop, export(rows)) == (0, 0, 0)
    assert "“Cama”" in str(read(export([*rows, "9;1;Cama;1;;"]), shop, mode="update").problems[0])


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plan1": ["Peça;Qtd;Comp;Larg", "Lateral 15mm;2;720;550", "Fundo 6mm;1;716;796"]},
        {"Pedidos": ["Produto;Qtd", "Cama;2"], "Cama": ["Peça;Comp;Larg;Qtd", "Barra;1900;200;2"]},
        {"Estoque": ["Código;Material;Comp;Larg;Saldo", "S1;MDF Nogal 15;1850;2750;4"]},
        {"Estoque": ["Código;Material;Cor;Esp;Saldo", "S1;MDF;Nogal;18;4"]},
    ],
)
def test_a_file_changes_nothing_in_the_project_that_it_made(tmp_path, sheets):
    cells = {name: [row.split(";") for row in rows] for name, rows in sheets.items()}
    shop = read(path := workbook(tmp_path / "a.xlsx", **cells)).document
    assert read(path, shop, mode="update").changes == {"new": [], "changed": [], "closed": []}
