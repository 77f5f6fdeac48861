from itertools import pairwise

import pytest

import graphcsp


@pytest.mark.parametrize("size", [1, 2, 37, 600, 2001])
def test_any_size_can_be_scheduled(size):
    instance = graphcsp.generate(size, seed=size)
    assert len(instance.tasks) == size and not instance.rules
    assert graphcsp.solve(instance, "cspa", rules="bus").status == "feasible"


def test_one_seed_gives_one_timetable():
    assert graphcsp.generate(80, 1) == graphcsp.generate(80, 1) != graphcsp.generate(80, -1)


def test_each_bus_can_run_its_trips():
    trips = sorted(graphcsp.generate(3000).tasks, key=lambda trip: (trip.vehicle, trip.start))
    for before, after in pairwise(trips):
        if before.vehicle == after.vehicle:
            assert before.destination == after.origin and before.finish < after.start


def test_there_are_two_peaks():
    trips = graphcsp.generate(1000).tasks
    running = {
        hour: sum(t.start <= hour * 60 < t.finish for t in trips) for hour in (8, 13, 17, 22)
    }
    assert running[8] > 1.2 * running[13] < running[17] and running[22] < running[13]


def test_transitions_grow_with_the_trips_not_their_square():
    small, large = (graphcsp.generate(n).with_rules("bus").transitions for n in (2000, 6000))
    assert len(large) < 4.5 * len(small)


@pytest.mark.filterwarnings("error::UserWarning")
def test_it_saves_cleanly_to_csv(tmp_path):
    instance = graphcsp.generate(120)
    graphcsp.write(instance, tmp_path / "day.csv")
    assert graphcsp.read(tmp_path / "day.csv").tasks == instance.tasks


@pytest.mark.parametrize("size", [0, 2.5, "9", 10**9])
def test_a_bad_size_is_refused(size):
    with pytest.raises(graphcsp.InputError, match="tasks"):
        graphcsp.generate(size)
