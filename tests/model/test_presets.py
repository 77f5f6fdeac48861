"""The checker under each preset, against a separate transcription of the preset's definition."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

import graphcsp
from graphcsp import Instance, Rules, Task
from graphcsp.model.checker import DutyCheck
from graphcsp.model.rules import PRESETS

TRAVEL = 12  # between the places A and B
LAWS = {  # the most work between breaks, the most work, and the longest span
    "eu-561": (270, 540, 780),
    "de-urban": (270, 540, 780),
    "gb-domestic": (330, 600, 960),
}


def random_duty(seed):
    """Tasks in a row. Lengths and gaps are round, or a minute off, so that many limits are met."""
    random = Random(seed)
    idles = [0, 4, 5, 9, 10, 14, 15, 15, 15, 19, 20, 20, 29, 30, 30, 30, 44, 45, 45, 60, 61]
    idles += [75, 90, 120, 179, 180, 195]
    if random.random() < 0.5:
        idles = [idle for idle in idles if idle % 15 == 0]
    now, here, vehicle, tasks = 300, "A", "x", []
    for k in range(random.randint(1, 7)):
        length = random.choice((30, 60, 90, 105, 120, 135, 150)) + (random.random() < 0.05)
        there = random.choice("AAB")
        tasks.append(Task(k, now, now + length, origin=here, destination=there, vehicle=vehicle))
        here = there if random.random() < 0.9 else random.choice("AB")
        now += length + random.choice(idles) + (here != there) * random.choice((TRAVEL, TRAVEL, 0))
        vehicle += "y" * (random.random() < 0.2)
    return tasks


def links(tasks):
    """The gap, ride, idle and change of vehicle between each two tasks."""
    for a, b in pairwise(tasks):
        gap, ride = b.start - a.finish, TRAVEL * (a.destination != b.origin)
        yield gap, ride, gap - ride, a.vehicle != b.vehicle


def is_full_break(law, idles):
    """Whether the idle times since the last full break make one."""
    if law == "eu-561":
        return idles[-1] >= 45 or (idles[-1] >= 30 and max(idles[:-1], default=0) >= 15)
    if law == "gb-domestic":
        return idles[-1] >= 30
    return any(sum(i >= least for i in idles) >= n for n, least in ((1, 30), (2, 20), (3, 15)))


def longest_driving(law, tasks, pauses):
    longest = driven = tasks[0].duration
    since = []
    for pause, task in zip(pauses, tasks[1:], strict=True):
        since.append(pause)
        if is_full_break(law, since):
            driven, since = 0, []
        driven += task.duration
        longest = max(longest, driven)
    return longest


def connects(tasks):
    return all(idle >= 5 * changes for _, _, idle, changes in links(tasks))


def under_law(law, tasks):
    """How far each measure is within its limit, and the cost."""
    stretch, work, span = LAWS[law]
    slack = {
        "links": connects(tasks) - 1,
        "stretch": stretch - longest_driving(law, tasks, [link[2] for link in links(tasks)]),
        "work": work - sum(task.duration for task in tasks),
        "span": span - (tasks[-1].finish + 5 - (tasks[0].start - 10)),
    }
    return slack, sum(link[0] for link in links(tasks))


def under_us_transit(_, tasks):
    span = tasks[-1].finish + 5 - (tasks[0].start - 10)
    unpaid = [idle for _, _, idle, _ in links(tasks) if idle > 60]
    paid, since, longest = span - sum(unpaid), tasks[0].start, tasks[0].duration
    for (_, _, idle, _), task in zip(links(tasks), tasks[1:], strict=True):
        since = task.start if idle >= 30 else since
        longest = max(longest, task.finish - since)
    slack = {
        "links": connects(tasks) - 1,
        "pieces": 2 - sum(changes or gap >= 30 for gap, _, _, changes in links(tasks)),
        "stretch": 330 - longest,
        "splits": 1 - len(unpaid),
        "paid": 600 - paid,
        "span": 780 - span,
    }
    return slack, max(paid, 480) + max(0, paid - 480) / 2 + max(0, span - 660) / 2


def under_austria(_, tasks):
    on, off = tasks[0].start, tasks[-1].finish
    rests, split_idle, splits, in_time = [], 0, 0, False
    for (_, _, idle, _), a in zip(links(tasks), tasks, strict=False):
        if idle >= 180:
            split_idle, splits = split_idle + idle, splits + 1
        elif idle >= 15:
            in_time = in_time if rests else a.finish <= on + 360 + split_idle
            rests.append(set(range(a.finish, a.finish + idle)))
    rested = in_time and any(len(rest) >= 30 for rest in rests)
    centred = any(len(rest.intersection(range(on + 180, off - 180))) >= 30 for rest in rests)
    overlaps = [len(rest.intersection(range(on + 120, off - 120))) for rest in rests]
    unpaid = min(sum(n for n in overlaps if n >= 15), (90 if centred else 60) if rested else 0)
    working = off - on - split_idle - unpaid
    slack = {
        "links": all(gap >= (ride or 10 * changes) for gap, ride, _, changes in links(tasks)) - 1,
        "work": 540 - sum(task.duration for task in tasks),
        "span": 840 - (off - on),
        "working": 600 - working,
        "stretch": 240 - longest_driving("austria", tasks, [link[0] for link in links(tasks)]),
        "rested": 1 if rested else 359 - working,
        "rests": sum(map(len, rests)) - 45 if working > 540 else 1,
    }
    extras = sum(ride + 30 * changes for _, ride, _, changes in links(tasks))
    return slack, 2 * max(working, 390) + off - on + extras + 180 * splits


DEFINITIONS = dict.fromkeys(LAWS, under_law) | {"us-transit": under_us_transit}
DEFINITIONS["austria"] = under_austria
FIELDS = {"stretch": {"max_stretch", "max_clock_stretch"}, "links": {"min_gap", "change_gap"}}
FIELDS["links"].add("transfer_gap")
FIELDS |= {name: {"agreement"} for name in ("working", "rested", "rests")}


@pytest.fixture(scope="module")
def duties():
    return [random_duty(seed) for seed in range(1200)]


@pytest.mark.parametrize("preset", DEFINITIONS)
def test_a_preset_judges_and_prices_duties_as_defined(duties, preset):
    rules = Rules.preset(preset).replace(travel={"A": {"B": TRAVEL}})
    legal, missed, met = 0, Counter(), Counter()
    for tasks in duties:
        check = DutyCheck(Instance(tasks, rules=rules), range(len(tasks)))
        slack, cost = DEFINITIONS[preset](preset, tasks)
        broken = {violation.rule for violation in check.violations}
        expected = [FIELDS.get(name, {f"max_{name}"}) for name in slack if slack[name] < 0]
        assert all(fields & broken for fields in expected) and broken <= set().union(*expected)
        assert check.duty.cost == cost == sum(check.duty.pay.values())
        legal += not broken
        missed.update(name for name in slack if slack[name] < 0)
        met.update(name for name in slack if slack[name] == 0)
    assert legal > 200 and missed.keys() == slack.keys()
    assert met.keys() >= slack.keys() - {"rested", "rests"}  # the test below has those two


def austrian(*times):
    tasks = [Task(k, start, finish) for k, (start, finish) in enumerate(times)]
    rules = Rules(agreement="austria")
    return graphcsp.check(Instance(tasks, rules=rules), [range(len(tasks))])


@pytest.mark.parametrize(
    ("times", "complaint"),
    [
        ([(0, 359)], None),
        ([(0, 360)], "no rest lasts 30 min"),
        ([(0, 360), (390, 420)], None),
        ([(0, 361), (391, 420)], "the first rest, after task 0, is 1 min late"),
        ([(0, 100), (280, 540), (570, 600)], None),
        ([(0, 200), (230, 570)], None),
        ([(0, 200), (230, 571)], "rests add up to 30 min, 15 under"),
        ([(0, 200), (245, 645)], None),
        ([(0, 200), (245, 646)], "601 min, 1 over"),
    ],
)
def test_the_austrian_rests_at_their_boundaries(times, complaint):
    messages = [violation.message for violation in austrian(*times).violations]
    assert [complaint in message for message in messages] == [True] * bool(complaint)


def test_half_of_the_duties_of_us_transit_are_straight():
    tasks = [Task(k, start, start + 100) for k, start in enumerate((0, 161, 0, 161, 0, 160))]
    instance = Instance(tasks, rules="us-transit")
    half = graphcsp.check(instance, [[0, 1], [2, 3], [4], [5]])
    assert (half.status, half.types) == ("feasible", {"straight": 2, "split": 2})
    (violation,) = graphcsp.check(instance, [[0, 1], [2, 3], [4, 5]]).violations
    assert (violation.rule, violation.duty, violation.amount) == ("min_share", None, 0.5)
    assert str(violation) == "1 of 3 duties is straight, 0.5 under min_share 0.5"


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_is_a_file_that_names_its_source_and_what_it_leaves_out(preset):
    header = PRESETS[preset].read_text("utf-8").partition("\n\n")[0]
    assert header.startswith(f"# {preset}: ")
    assert all(words in header for words in ("Source:", "Left out:", "not legal advice"))
    assert graphcsp.read_rules(PRESETS[preset]) == Rules.preset(preset)


def test_every_file_among_the_presets_is_one():
    assert set(PRESETS["bus"].parent.glob("*.toml")) == set(PRESETS.values())


@pytest.mark.parametrize("earlier", LAWS)
@pytest.mark.parametrize("later", LAWS)
def test_a_later_law_leaves_nothing_of_an_earlier_one_in_force(duties, earlier, later):
    both = Rules.preset(earlier) | Rules.preset(later)
    for tasks in duties[:40]:
        instance, path = Instance(tasks, rules=both), range(len(tasks))
        alone = DutyCheck(instance.with_rules(later), path).violations
        assert DutyCheck(instance, path).violations == alone
