"""Duties as the runs of the Transit Operational Data Standard (TODS), version 2.1."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ...model.errors import InputError, located, some
from ...model.files import FilePath
from ...model.instance import Instance
from ...model.options import option
from ...model.result import Result
from ...model.schedule import Duty
from ..gtfs.fields import show_time
from ..table import Row, Table, key
from .duty_table import minutes_at, text_at
from .events import Event, duty_events
from .supplements import RUN_EVENTS, Supplements, write_records
from .task_names import TaskNames

_COLUMNS = (
    "service_id run_id event_sequence piece_id block_id job_type event_type trip_id "
    "start_location start_time start_mid_trip end_location end_time end_mid_trip"
)
_MID_TRIP, _WHOLE_TRIP = "1", "2"
_DEADHEADS = "deadhead", "pullout", "pullin", "pullback"


def require_gtfs(instance: Instance, path: FilePath) -> None:
    """Refuse an instance whose tasks are not the trips of a feed."""
    if "date" not in instance.meta or not all(
        {"trip_id", "service_id"} <= task.extra.keys() for task in instance.tasks
    ):
        raise InputError(
            f"{path}: TODS {RUN_EVENTS} refers to the trips and stops of a GTFS feed, and this "
            "input is not one. Write .csv, .xlsx or .json instead."
        )


def write_run_events(result: Result, path: FilePath) -> None:
    """Write the runs, and add to the supplement files what they need and the feed lacks."""
    supplements = Supplements(Path(path))
    service = _service(result.instance, supplements)
    depot = _depot_stop(result.instance, supplements)
    records = (
        {"service_id": service, **record}
        for duty in result.duties
        for record in _run(result.instance, duty, depot)
    )
    write_records(path, _COLUMNS.split(), records)


def _service(instance: Instance, supplements: Supplements) -> str:
    """A service that runs only when all the trips do: theirs, or a new one for this day alone."""
    services = {str(task.extra["service_id"]) for task in instance.tasks}
    if len(services) == 1:
        return services.pop()
    day = str(instance.meta["date"]).replace("-", "")
    record = {"service_id": f"crew-{day}", "date": day, "exception_type": "1"}
    supplements.add("calendar_dates", record)
    return record["service_id"]


def _depot_stop(instance: Instance, supplements: Supplements) -> str | None:
    """The stop id of the depot: that of a stop of its name, or a new one."""
    depot = instance.rules.depot
    if depot is None or depot in instance.stops:
        return depot
    for id, stop in instance.stops.items():
        if stop.name == depot:
            return id
    supplements.add("stops", {"stop_id": depot, "stop_name": depot, "TODS_location_type": "garage"})
    return depot


def _run(instance: Instance, duty: Duty, depot: str | None) -> Iterator[dict[str, object]]:
    piece = 1
    for sequence, event in enumerate(_stop_to_stop(instance, duty, depot), 1):
        piece += event.kind == "break"
        record: dict[str, object] = {
            "run_id": duty.name,
            "event_sequence": sequence,
            "job_type": "Operator",
            "event_type": event.kind.capitalize(),
            "start_location": event.origin,
            "start_time": show_time(max(event.start, 0)),  # GTFS has no time before 00:00:00
            "end_location": event.destination,
            "end_time": show_time(max(event.finish, 0)),
        }
        if task := event.task:
            record |= {
                "piece_id": f"{duty.name}-{piece}",
                "block_id": task.vehicle,
                "trip_id": task.extra["trip_id"],
                "start_mid_trip": _WHOLE_TRIP,
                "end_mid_trip": _WHOLE_TRIP,
            }
        yield record


def _stop_to_stop(instance: Instance, duty: Duty, depot: str | None) -> Iterator[Event]:
    """Events that each begin where the last ended. Between stops of one place, travel is free."""
    stops = {instance.rules.depot: depot}
    last = None
    for event in duty_events(instance, duty):
        if not event.task:
            origin, destination = (stops.get(p, p) for p in (event.origin, event.destination))
            event = event._replace(origin=origin, destination=destination)
        if last and last.destination != event.origin:
            yield Event("travel", last.finish, last.finish, last.destination, event.origin)
        yield (last := event)


def is_run_events(table: Table) -> bool:
    ids = table.column("service_id"), table.column("run_id")
    return None not in (*ids, table.column("event_sequence", "trip_id"))


def parse_runs(table: Table, path: Path, names: TaskNames) -> dict[str, list[str]]:
    """Task ids by run, for the runs of the instance's day."""
    column = {name: table.column(name) for name in _COLUMNS.split()}
    supplements = Supplements(path)
    deadheads = {record.get("trip_id") for record in supplements.read("trips")}

    def value(row: Row, name: str) -> str:
        return text_at(row, column[name])

    def is_trip(row: Row) -> bool:
        trip = value(row, "trip_id")
        empty = trip in deadheads or key(value(row, "event_type")).startswith(_DEADHEADS)
        return bool(trip) and (trip in names or not empty)

    by_service = defaultdict(list)
    for row in filter(is_trip, table.rows):
        by_service[value(row, "service_id")].append(row)
    trips = {id: [value(row, "trip_id") for row in rows] for id, rows in by_service.items()}
    with located(str(table.sheet)):
        services = _services_of_the_day(trips, supplements, names)

    runs: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for service in services:
        for row in by_service[service]:
            run, trip = value(row, "run_id"), value(row, "trip_id")
            with located(table.sheet.where(row)):
                if not run:
                    raise InputError(f"trip {trip} has no run_id. Fill it in.")
                if _MID_TRIP in (value(row, "start_mid_trip"), value(row, "end_mid_trip")):
                    raise InputError(
                        f"run {run} works only a part of trip {trip}, and a task is a whole "
                        "trip. Give the trip to one run."
                    )
                runs[run][service].append(names.id_of(trip, minutes_at(row, column["start_time"])))
    return {
        run if len(namesakes) == 1 else f"{run} ({service})": names.in_time_order(ids)
        for run, namesakes in runs.items()
        for service, ids in namesakes.items()
    }


def _services_of_the_day(
    trips: dict[str, list[str]], supplements: Supplements, names: TaskNames
) -> list[str]:
    """Those that the calendars run on the day. One in no calendar is judged by its trips."""
    meta = names.instance.meta
    runs = dict.fromkeys(meta.get("services", ()), True)
    runs |= dict.fromkeys(meta.get("other_services", ()), False)
    if "services" in meta:
        runs = supplements.amend(runs, meta["date"])
    chosen = [id for id in trips if runs.get(id, any(trip in names for trip in trips[id]))]
    if trips and not chosen:
        raise InputError(
            f"its runs have the services {some(trips)}, and none works the trips of "
            f"{names.instance.name or 'this input'}. Give the feed that they are for, and "
            f"their day with {option('date')}."
        )
    return chosen
