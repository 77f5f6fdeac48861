"""Schedule a day of the Delhi Metro's Pink Line, from the timetable as its author saved it.

    python examples/delhi_metro.py mainLoop.csv [SECONDS]

The timetable is mainLoop.csv in github.com/rupesh-source/Crew_Scheduling_Network.
"""

import argparse
from pathlib import Path

import graphcsp

NOT_EXPRESSED = """\
These duties obey delhi_metro.toml, but may break the limits that graphcsp cannot express:
- A duty that starts before 06:00 or after 23:30 may span only 405 minutes.
- Gaps of under 30 minutes count as driving. Here only the trips do.
- Every duty needs a break of 50 minutes, and its breaks must add up to less than 120.
- One break must be in the jurisdiction where the duty starts.
- A duty ends in the jurisdiction where it started: a group of stations, not one place.
- Crews change rakes only at KKDA and PVGW."""


def main() -> None:
    parser = argparse.ArgumentParser(description="Schedule the Delhi Metro's Pink Line.")
    parser.add_argument("timetable", help="the path of the CSV file")
    parser.add_argument("seconds", type=float, nargs="?", default=60, help="the time limit")
    arguments = parser.parse_args()
    try:
        instance = graphcsp.read(arguments.timetable, rules=Path(__file__).with_suffix(".toml"))
        results = [
            graphcsp.solve(instance, method, time_limit=arguments.seconds)
            for method in ("cspa", "exact")
        ]
    except graphcsp.InputError as error:
        parser.error(str(error))

    print(instance, *instance.notes, sep="\n", end="\n\n")
    for result in results:
        print(f"{result.method}: {result.status}, {result.crews} crews, cost {result.cost}")
    print(f"No schedule has fewer than {results[-1].crews_bound} crews.", end="\n\n")
    print(NOT_EXPRESSED)


if __name__ == "__main__":
    main()
