"""A day of real timetables under the bus rules, each in a process of its own."""

from harness import header, isolated, parser_with_data, percent, row
from runs import Day

DAYS = {
    "bus200": ("timetables/bus200.csv", None),
    "cairns": ("gtfs/cairns.zip", "2014-06-02"),
    "nyc-subway": ("gtfs/nyc-subway.zip", "2024-12-17"),
    "bus1356": ("timetables/bus1356.csv", None),
    "annarbor": ("gtfs/annarbor.zip", "2022-01-10"),
    "saopaulo": ("gtfs/saopaulo.zip", "2019-10-01"),
    "cairns-sunday": ("gtfs/cairns.zip", "2014-06-01"),
    "nyc-subway-saturday": ("gtfs/nyc-subway.zip", "2024-12-21"),
    "annarbor-saturday": ("gtfs/annarbor.zip", "2022-01-15"),
    "samtrans": ("gtfs/samtrans.zip", "2017-11-14"),
}


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--days", nargs="+", choices=DAYS, default=list(DAYS))
    parser.add_argument("--time-limit", type=float, default=60, help="seconds a day")
    options = parser.parse_args()

    isolated("runs:compile_kernels")
    header(
        *("input", "tasks", "CSPA crews", "crews", "crews bound"),
        *("cost", "cost bound", "gap", "status"),
        *("read (s)", "first schedule (s)", "final crews (s)", "wall (s)", "peak MiB"),
    )
    for name in options.days:
        path, date = DAYS[name]
        day: Day = isolated("runs:schedule_day", options.data / path, date, options.time_limit)
        row(
            *(day.name, day.tasks, day.cspa_crews, day.crews, day.crews_bound),
            *(day.cost, day.cost_bound, percent(day.gap), day.status),
            *(day.loaded, day.first_schedule, day.final_crews, day.finished, day.mib),
        )
    print(f"\nTimes count from the start of reading, and the limit of {options.time_limit:g} s")
    print("from its end. The bound on cost is for the crew count that was found.")


if __name__ == "__main__":
    main()
