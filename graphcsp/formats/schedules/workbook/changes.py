"""The dispatcher's sheet of a repair: who must be told what."""

from itertools import zip_longest

from ....model.repair import Repair
from ....model.result import Result
from .printing import LINE, PLAIN, STRONG, Printout, time_cell


def changes_sheet(out: Printout, repair: Repair) -> None:
    """It has no column of tasks, so it is not read back as a schedule."""
    duties = {duty.name: duty for duty in repair.duties}
    out.header(["Duty", "Change", "Sign-on", "Sign-off", "Loses", "Gains", "Cancelled"])
    for change in repair.changes:
        duty = duties.get(change.duty)
        ends = (duty.sign_on, duty.sign_off) if duty else ()
        times = [time_cell(repair.instance, minutes) for minutes in ends] or [None, None]
        out.add([change.duty, change.kind, *times, None, None, None], STRONG)
        lists = (map(str, ids) for ids in (change.loses, change.gains, change.gone))
        for ids in zip_longest(*lists):
            out.add([None, None, None, None, *ids], PLAIN)
        out.end_block()
    out.paginate(least_width=LINE)


def announcements(result: Result) -> dict[str, str]:
    """What each crew must be told. Only a repair has any."""
    return result.announcements() if isinstance(result, Repair) else {}


def gains(result: Result) -> dict[str, set[str]]:
    """By duty, the ids of the tasks that a repair has added to it."""
    changes = result.changes if isinstance(result, Repair) else ()
    return {change.duty: set(map(str, change.gains)) for change in changes if change.gains}
