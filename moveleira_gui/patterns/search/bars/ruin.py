"""The ruin of a bar plan: which layouts to take out, and which bars their pieces may then have."""

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, subroutine

from .state import BARS, LOAD, PIECES, STOCK, BarInstance, below, chance

FEW = 7  # layouts in a usual ruin
MANY = 60


@inlined
def _sharing_a_part(plan: Array, rows: int, pieces: Array, otherwise: int) -> int:
    """Return a random row that cuts one of the pooled parts, or else `otherwise`."""
    part, row = below(len(pieces)), below(rows)
    while not pieces[part]:
        part = part + 1 if part + 1 < len(pieces) else 0
    for _row in range(rows):
        row = row + 1 if row + 1 < rows else 0
        if plan[row, BARS] and plan[row, PIECES + part]:
            return row
    return otherwise


@subroutine
def ruin(
    instance: BarInstance,
    plan: Array,
    rows: int,
    in_bulk: bool,
    pieces: Array,
    bars: Array,
    former: Array,
) -> tuple[int, int]:
    """Take bars out of the plan; return how many draws took some, and how many emptied a row.

    Their pieces are added to `pieces` (parts,) and the bars to `bars` (stocks,). `former` (MANY,)
    gets the bars of each draw. Rows are drawn at random, with a preference for those that share a
    part, are rarely cut, or have room to spare.
    """
    rooms, stack = instance.rooms, instance.stack
    is_large = in_bulk and chance(0.1)
    wanted = min(2 + below(min(rows + 2, MANY - 1) if is_large else FEW - 1), rows)
    related, rarest = np.random.random(), is_large and chance(0.5)
    splits, emptied = stack > 1 and chance(0.3), 0
    for taken in range(wanted):
        row = below(rows)
        while not plan[row, BARS]:
            row = below(rows)
        if rarest:
            for other in range(rows):
                row = other if 0 < plan[other, BARS] < plan[row, BARS] else row
        elif taken and chance(related):
            for _try in range(3):
                row = _sharing_a_part(plan, rows, pieces, row)
        elif chance(0.4):
            for _try in range(1 + below(rows * np.random.random() ** 2)):
                other = below(rows)
                spare = rooms[plan[other, STOCK]] - plan[other, LOAD]
                if plan[other, BARS] and spare > rooms[plan[row, STOCK]] - plan[row, LOAD]:
                    row = other
        count = plan[row, BARS]
        if not in_bulk and chance(0.8):
            count = min(count, 1 + below(3 * np.random.random()))
        elif splits and count > stack:
            count = count % stack or stack
        former[taken] = count
        plan[row, BARS] -= count
        bars[plan[row, STOCK]] += count
        emptied += not plan[row, BARS]
        for part in range(len(pieces)):
            pieces[part] += count * plan[row, PIECES + part]
    return wanted, emptied


@subroutine
def trade(instance: BarInstance, bars: Array, unused: Array, money: float, length: int) -> None:
    """Give some pooled bars back at random, and spend their price and `money` on others.

    `bars` (stocks,) is the pool, whose pieces add up to `length`. `unused` (stocks,) counts the
    bars outside the plan, the pooled ones among them.
    """
    rooms, costs, stocks = instance.rooms, instance.costs, len(bars)
    if stocks > 1 and chance(0.5):
        for stock in range(stocks):
            if bars[stock] and chance(0.6):
                given = 1 + below(min(bars[stock], 3) if chance(0.7) else bars[stock])
                bars[stock] -= given
                money += given * costs[stock]
    for _try in range(1 if stocks == 1 else 2 + below(6)):
        stock = below(stocks)
        most = min(unused[stock] - bars[stock], 2 + 2 * length // max(rooms[stock], 1))
        if most * costs[stock] > money + 1e-9:
            most = int((money + 1e-9) / costs[stock])
        if most > 0 and rooms[stock]:
            bought = most if chance(0.6) else 1 + below(most)
            bars[stock] += bought
            money -= bought * costs[stock]
