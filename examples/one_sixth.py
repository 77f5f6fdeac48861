"""The German one-sixth rule, as a rule of your own.

graphcsp solve sample:town --rules examples/one_sixth.py:OneSixth
"""

import graphcsp


class OneSixth(graphcsp.Rule):
    """Gaps of 10 minutes or more add up to a sixth of the driving."""

    def start(self, task):
        return task.duration  # the state: minutes of driving that no gap has made up for

    def extend(self, owed, gap, task):
        return owed + task.duration - (6 * gap.length if gap.length >= 10 else 0)

    def close(self, owed):
        return owed <= 0

    def dominates(self, a, b):  # optional
        return a <= b
