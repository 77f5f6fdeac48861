from pathlib import Path

import pytest

FEED = {
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nall,1,1,1,1,1,1,1,20240101,20240131\nwork,1,1,1,1,1,0,0,20240101,20240131",
    "routes.txt": "route_id,route_short_name\nr,1",
    "stops.txt": "stop_id,stop_name\nA,Square",
    "trips.txt": "route_id,service_id,trip_id\nr,all,t1\nr,work,t2",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t1,08:00:00,08:00:00,A,1\nt1,09:00:00,09:00:00,A,2\n"
    "t2,08:30:00,08:30:00,A,1\nt2,09:30:00,09:30:00,A,2",
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def feed():
    """A feed in a nested folder, which needs two crews on a weekday and one at the weekend."""
    Path("feed/inner").mkdir(parents=True)
    for name, text in FEED.items():
        Path("feed/inner", name).write_text(text, encoding="utf-8")
    return "feed"


@pytest.fixture
def timetable():
    """Write a timetable of trips that all run at once, so that each needs a crew."""

    def write(name, trips):
        Path(name).parent.mkdir(exist_ok=True)
        rows = "".join(f"t{k},8:00,9:00\n" for k in range(trips))
        Path(name).write_text(f"id,start,finish\n{rows}", encoding="utf-8")
        return name

    return write
