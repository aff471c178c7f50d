"""The benchmark script on a made-up checkout."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("kernels")
BENCH = Path(__file__).parents[1] / "scripts" / "bench.py"


def bench(*words):
    done = subprocess.run([sys.executable, BENCH, *words], capture_output=True, text=True)
    rows = [line.split() for line in done.stdout.splitlines()[1:] if line]
    return {row[0]: row[2] for row in rows}, done.stderr


@pytest.fixture
def checkout(tmp_path):
    files = {
        "a/wide.txt_items.csv": "ID,WIDTH,HEIGHT,COPIES\n0,1000,500,4\n",
        "a/wide.txt_bins.csv": "ID,WIDTH,HEIGHT\n0,1000,1000\n",
        "a/bars_items.csv": "ID,X,COPIES\n0,400,5\n",
        "a/bars_bins.csv": "ID,X\n0,1000\n",
        "a/no-bins_items.csv": "ID,X\n0,400\n",
        "b/json/1.json": json.dumps(
            {
                "Objects": [{"Length": 900, "Height": 900, "Cost": 810000}],
                "Items": [{"Length": 500, "Height": 500, "Demand": 7}],
            }
        ),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_of_either_collection_is_converted_and_planned(checkout):
    sheets, _said = bench(checkout, "--kerf", "4", "--time", "0.2")
    assert sheets == {"bars": "3", "wide.txt": "4", "1": "7", "total": "14"}


def test_published_orders_that_the_checkout_lacks_are_named(checkout):
    sheets, said = bench("hardboard", "--checkout", checkout)
    assert sheets == {"total": "-"} and "In none of the checkouts: MG2" in said
