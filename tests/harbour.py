"""The sample feed, as files that a test can change, and a legal schedule for any segments."""

import csv
import shutil

import graphcsp
from graphcsp.formats.samples import sample_path

FEED = "sample:harbour"
MONDAY = "2026-01-05"
RULES = {"max_work": 300, "max_span": 600, "min_break": 30, "change_gap": 5, "sign_on": 10}


def copy_feed(folder, **changes):
    """A copy in which each named file has one text replaced by another."""
    shutil.copytree(sample_path(FEED), folder)
    for name, (old, new) in changes.items():
        text = (folder / f"{name}.txt").read_text("utf-8")
        assert old in text
        (folder / f"{name}.txt").write_text(text.replace(old, new), "utf-8")
    return folder


def segments(source=FEED, garage="yard", rules=RULES, **options):
    return graphcsp.read(source, garage=garage, rules=rules, **options)


def by_turns(instance, longest=280):
    """Each driver stays on one vehicle for a spell, whatever the methods would do."""
    duties = []
    for task in sorted(instance.tasks, key=lambda task: (task.vehicle, task.start, task.finish)):
        last = duties[-1] if duties else [task]
        stays = duties and last[0].vehicle == task.vehicle and last[-1].finish == task.start
        if stays and task.finish - last[0].start <= longest:
            last.append(task)
        else:
            duties.append([task])
    return graphcsp.check(instance, [[task.id for task in duty] for duty in duties])


def named(result):
    return {duty.name: list(duty) for duty in result.duties}


def records(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
