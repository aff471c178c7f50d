"""When the orders finish, for cycles whose patterns are settled, and a search for their order.

A sequence is two lists: the cycles, and a queue of the orders. Each piece goes to the first order
in the queue that still waits for its part. That loses nothing: any other way of sharing the pieces
out is matched by the queue of the orders as they finish.
"""

from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from ..annealing import below, copy_into, near, shift, tolerance, uniform


class OrderBook(NamedTuple):
    """The orders, as needs with due dates, and the saw's times.

    A need is one order's one part; an order's needs follow each other.
    """

    first_need: Array  # (orders + 1,): each order's first need, and then the number of needs
    need_order: Array  # (needs,)
    need_part: Array  # (needs,)
    need_quantity: Array  # (needs,): pieces
    due: Array  # (orders,): minutes
    weights: Array  # (orders,): the cost of a minute late
    minutes: Array  # (parts,): what each place of the part adds to a cycle
    cycle_minutes: float
    setup_minutes: float


class CycleQueue(NamedTuple):
    """The cycles in line for the saw, and the orders in line for their pieces.

    Each cycle has a span of entries, and an entry is some pieces of one part.
    """

    spans: Array  # (cycles, 2): the start and the end of the cycle's entries
    entries: Array  # (entries, ENTRY_COLUMNS)
    minutes: Array  # (cycles,)
    layouts: Array  # (cycles,): equal for cycles that share a set-up; 0 for one that needs none
    lists: Array  # (cycles + orders,): the next two, which are views of it
    sequence: Array  # (cycles,): in cutting order
    queue: Array  # (orders,): in the order in which they get pieces
    kept: Array  # (cycles + orders,): the lists before the step that is being tried
    finish: Array  # (orders,): minutes, as `lateness` last found them
    behind: Array  # (needs,): the next need in the queue for the same part, or -1
    shelves: Array  # (parts, 2): scratch, for the head of a list and the pieces in hand
    turns: Array  # (2 * cycles + orders + 1,): scratch for `follow`
    ends: Array  # (cycles,): minutes, as `lateness` last found them


# The columns of `CycleQueue.entries`: TAKER is the first order to get any of the pieces, or -1.
PART, PIECES, TAKER, _NEXT, _POSITION = range(5)
ENTRY_COLUMNS = 5
_HEAD, _IN_HAND = range(2)


@kernel_in_place
def lateness(book: OrderBook, line: CycleQueue) -> float:
    """Return the cost of all orders' lateness; fill in `finish`, `ends` and each entry's TAKER."""
    shelves, entries, behind, finish = line.shelves, line.entries, line.behind, line.finish
    for part in range(len(shelves)):
        shelves[part, _HEAD], shelves[part, _IN_HAND] = -1, 0
    for turn in range(len(line.queue) - 1, -1, -1):
        order = line.queue[turn]
        finish[order] = 0.0
        for need in range(book.first_need[order], book.first_need[order + 1]):
            part = book.need_part[need]
            behind[need], shelves[part, _HEAD] = shelves[part, _HEAD], need
    clock, total, layout = 0.0, 0.0, 0
    for cycle in line.sequence:
        clock += line.minutes[cycle]
        if line.layouts[cycle] and line.layouts[cycle] != layout:
            clock, layout = clock + book.setup_minutes, line.layouts[cycle]
        line.ends[cycle] = clock
        for entry in range(line.spans[cycle, 0], line.spans[cycle, 1]):
            part = entries[entry, PART]
            need, in_hand = shelves[part, _HEAD], shelves[part, _IN_HAND] + entries[entry, PIECES]
            entries[entry, TAKER] = book.need_order[need] if need >= 0 else -1
            while need >= 0 and in_hand >= book.need_quantity[need]:
                in_hand -= book.need_quantity[need]
                finish[book.need_order[need]], need = clock, behind[need]
            shelves[part, _HEAD], shelves[part, _IN_HAND] = need, in_hand
    for order in range(len(finish)):
        total += book.weights[order] * max(finish[order] - book.due[order], 0.0)
    return total


@kernel_in_place
def follow(book: OrderBook, line: CycleQueue) -> None:
    """Line the cycles up as the queue calls for them: each order takes the first with its parts."""
    shelves, entries, spans, sequence = line.shelves, line.entries, line.spans, line.sequence
    cycles, orders = len(sequence), len(line.queue)
    taken, old, first = line.turns[:cycles], line.turns[cycles:], line.turns[2 * cycles :]
    for part in range(len(shelves)):
        shelves[part, _HEAD], shelves[part, _IN_HAND] = -1, 0
    for position in range(cycles - 1, -1, -1):
        taken[position], old[position] = orders, sequence[position]
        for entry in range(spans[old[position], 0], spans[old[position], 1]):
            part = entries[entry, PART]
            entries[entry, _NEXT], shelves[part, _HEAD] = shelves[part, _HEAD], entry
            entries[entry, _POSITION] = position
    first[0] = 0
    for turn in range(orders):
        first[turn + 1], order = first[turn], line.queue[turn]
        for need in range(book.first_need[order], book.first_need[order + 1]):
            part = book.need_part[need]
            shelves[part, _IN_HAND] -= book.need_quantity[need]
            while shelves[part, _IN_HAND] < 0:
                position = entries[shelves[part, _HEAD], _POSITION]
                shelves[part, _HEAD] = entries[shelves[part, _HEAD], _NEXT]
                if taken[position] == orders:
                    taken[position] = turn
                    first[turn + 1] += 1
                    for entry in range(spans[old[position], 0], spans[old[position], 1]):
                        shelves[entries[entry, PART], _IN_HAND] += entries[entry, PIECES]
    for position in range(cycles):
        sequence[first[taken[position]]] = old[position]
        first[taken[position]] += 1


@subroutine
def shuffle(book: OrderBook, line: CycleQueue, seed: Array) -> None:
    """Make a random step: a cycle moves, or an order moves and mostly takes its cycles along."""
    of_orders = uniform(seed) < 0.4
    row = line.queue if of_orders else line.sequence
    source = below(seed, len(row))
    target = min(max(near(seed, source, len(row)), 0), len(row) - 1)
    if uniform(seed) < 0.7:
        shift(row, source, target)
    else:
        row[source], row[target] = row[target], row[source]
    if of_orders and uniform(seed) < 0.8:
        follow(book, line)


@subroutine
def keep(line: CycleQueue) -> None:
    """Accept the step, and sort the queue by finishing time, which makes no order later."""
    queue, finish = line.queue, line.finish
    for turn in range(1, len(queue)):
        order = queue[turn]
        while turn and finish[queue[turn - 1]] > finish[order]:
            queue[turn], turn = queue[turn - 1], turn - 1
        queue[turn] = order
    copy_into(line.kept, line.lists)


@kernel_in_place
def anneal_order(
    book: OrderBook, line: CycleQueue, best: Array, temperature: float, steps: int, seed: Array
) -> None:
    """Anneal the sequence and the queue at one temperature, starting from the kept lists.

    `best` is like `line.lists`, and is overwritten by any lists with less lateness.
    """
    copy_into(line.lists, best)
    least = lateness(book, line)
    copy_into(line.lists, line.kept)
    cost = lateness(book, line)
    for _step in range(steps):
        shuffle(book, line, seed)
        new = lateness(book, line)
        if new > cost + tolerance(seed, temperature):
            copy_into(line.lists, line.kept)
            continue
        cost = new
        keep(line)
        if cost < least:
            least = cost
            copy_into(best, line.lists)
