"""A dive must end in a schedule that meets the quotas on duty types."""

from itertools import product
from math import inf

import numpy as np
import pytest
from solver_parts import assert_legal, cspa_start, master_for

import graphcsp
from graphcsp.solvers.branch_and_price.duties import Duties
from graphcsp.solvers.branch_and_price.jobs import finish
from graphcsp.solvers.branch_and_price.master.columns import Rows
from graphcsp.solvers.branch_and_price.state import Schedule
from graphcsp.solvers.branch_and_price.tree.diving import dive
from graphcsp.solvers.resources.duty_types import Quotas


def of_types(counts):
    kinds = np.arange(len(counts)).repeat(counts)
    return Duties.of([[task] for task in range(len(kinds))])._replace(kind=kinds)


def share_of_first_type(share, low, high):
    quotas = Quotas(np.array([[1, 0, 0]]) - share, np.array([low]), np.array([high]))
    return Rows.of(quotas, 1, 100)


@pytest.mark.parametrize("share", [0.1, 0.3, 1 / 3, 0.5, 0.7])
@pytest.mark.parametrize(("low", "high"), [(-1e-9, inf), (-inf, 1e-9)], ids=["least", "most"])
def test_rounded_quotas_admit_the_same_schedules_and_no_fraction_beyond(share, low, high):
    rows = share_of_first_type(share, low, high)
    for crews in range(1, 11):
        rounded = rows.integral_for(crews)
        activities = []
        for counts in product(range(crews + 1), repeat=3):
            if sum(counts) != crews:
                continue
            assert rounded.admit(of_types(counts)) == rows.admit(of_types(counts))
            if rows.admit(of_types(counts)):
                activities.append(rows.matrix[1] @ counts)
        if low > -inf:
            assert rounded.low[1] == pytest.approx(min(activities), abs=1e-6)
        else:
            assert rounded.high[1] == pytest.approx(max(activities), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_dive_meets_a_quota_that_binds(seed):
    instance = graphcsp.generate(120, seed=seed).with_rules("us-transit")
    network, _ = cspa_start(instance)
    master = master_for(network, Rows.of(network.rules.quotas, 1, network.size))
    finish(master.converge(inf, steps=60))
    duties = finish(dive(master))
    assert duties is not None
    assert_legal(instance, Schedule.of(network, duties))
