"""A silent HiGHS instance, with a number of threads that HiGHS accepts.

HiGHS keeps the number of threads of its first solve, which a calling program may have set.
"""

import highspy


def quiet_highs() -> highspy.Highs:
    """Return a silent HiGHS on one thread or, if that is refused, on those already running."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    if highs.run() == highspy.HighsStatus.kError:
        highs.setOptionValue("threads", 0)
    return highs
