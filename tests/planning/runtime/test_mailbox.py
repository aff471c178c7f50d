import random
import time
from concurrent.futures import ThreadPoolExecutor

from moveleira_gui.planning.runtime.mailbox import new_mailboxes


def test_what_a_thread_reads_does_not_depend_on_which_is_faster():
    def run(mailbox, pause):
        rng, heard = random.Random(mailbox.index), []
        for step in range(40):
            heard.append(mailbox.read())
            time.sleep(pause)
            mailbox.post(step)
            mailbox.advance(rng.uniform(0, 0.1))
        mailbox.close()
        return heard

    with ThreadPoolExecutor(2) as threads:
        runs = [
            list(threads.map(run, new_mailboxes(), pauses)) for pauses in [(0, 0.002), (0.002, 0)]
        ]
    assert runs[0] == runs[1]
    assert all(sum(map(len, heard)) > 20 for heard in runs[0])
