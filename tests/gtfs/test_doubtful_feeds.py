"""Feeds whose stops, times or packing are not what they seem."""

import io
import re
import zipfile

import pytest
from small_feed import CALENDAR, FILES, FREQUENCIES, MONDAY, SATURDAY, STOP_TIMES, write_feed

import graphcsp
from graphcsp import InputError
from graphcsp.model import limits

STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station,location_type\nM,Mill,50,8\n"
TWO_TRIPS = {
    "trips": "route_id,service_id,trip_id\nr1,week,a\nr1,week,b\n",
    "stop_times": STOP_TIMES + "a,6:00:00,,M,1\na,6:40:00,,Q,2\nb,6:50:00,,F,1\nb,7:30:00,,M,2\n",
}


@pytest.fixture
def load(tmp_path):
    def load(date=MONDAY, rules="bus", **files):
        return graphcsp.read(write_feed(tmp_path / "town.zip", **files), date=date, rules=rules)

    return load


@pytest.fixture
def between(load):
    """One trip ends at the stop Q, and the next starts at F."""
    return lambda stops, rules="bus": load(rules=rules, stops=STOPS + stops, **TWO_TRIPS)


def said(instance, words):
    (note,) = [note for note in instance.notes if words in note]
    return note


@pytest.mark.parametrize(
    "spot", ["0,0", "0.0,-0.0", "1,1", "-1,-1", "90,0", "0,8", "20,-100", "9,9"]
)
def test_a_placeholder_joins_no_stops(between, spot):
    instance = between(f"Q,Quay,{spot}\nF,Farm,{spot}\n")
    assert not len(instance.transitions) and said(instance, "placeholder").startswith("Warning")


def test_a_spot_that_many_unrelated_stops_share_is_a_placeholder(between):
    stops = "Q,Quay Road,50.2,8.1\nF,Farm Road,50.2,8.1\nH,Hill Road,50.2,8.1\n"
    assert not len(between(stops).transitions)


@pytest.mark.parametrize(
    "stops",
    [
        "Q,Quay 1,50.2,8.1\nF,Quay 2,50.2,8.1\nG,Quay 3,50.2,8.1\n",
        "Q,Quay,50.2,8.1\nF,Ferry,50.2,8.1\n",
        "Q,Quay,51.5,0\nF,Ferry,51.5,0.001\n".replace("51.5,0\n", "51.5,0.0001\n"),
        "Q,Quay,0,0,P\nF,Ferry,0,0,P\nP,Port,0,0,,1\n",
    ],
)
def test_good_evidence_still_joins(between, stops):
    assert len(between(stops).transitions) == 1


@pytest.mark.parametrize(
    ("parent", "row"), [("0", ""), ("NULL", ""), ("M", ""), ("P", "P,P,50,9,,0")]
)
def test_a_parent_that_is_no_station_joins_no_stops(between, parent, row):
    instance = between(f"Q,Quay,50.1,8,{parent}\nF,Farm,50.5,8,{parent}\n{row}")
    assert not len(instance.transitions) and said(instance, "is no station")


def test_a_place_whose_stops_lie_far_apart_gets_a_warning(between):
    station = between("Q,Quay,50.1,8,P\nF,Farm,50.5,8,P\nP,Port,50.1,8,,1\n")
    listed = between("Q,Quay,50.1,8\nF,Farm,50.5,8\n", {"same_place": [["Quay", "Farm"]]})
    for instance in station, listed:
        assert len(instance.transitions) == 1 and "44.5 km" in said(instance, "far apart")
    assert "far apart" not in " ".join(listed.with_rules("bus").notes)


@pytest.mark.parametrize(
    "rules",
    [
        {"break_places": ["Station"]},
        {"change_places": ["Station"]},
        {"place_groups": {"north": ["Station"]}},
        {"travel": [["Station", "M", 90]]},
        {"travel": [["Station", "M", 90]], "depot": "Station"},
    ],
)
def test_a_shared_name_means_each_stop_and_joins_none(between, rules):
    instance = between("Q,Station,50.1,8\nF,Station,50.5,8\n", rules)
    assert not len(instance.transitions) and not instance.places.strays
    assert all(map(instance.places.allows_break, "QF")) and said(instance, "2 separate places")


def test_terminals_apart_get_a_radius_that_works(between):
    stops = "Q,Quay,50.1,8\nF,Quay east,50.104,8\n"
    radius = re.search(r"walk_radius=(\d+)", said(between(stops), "Few tasks"))[1]
    joined = between(stops, {"walk_radius": int(radius)})
    assert len(joined.transitions) == 1 and "Few" not in " ".join(joined.notes)


@pytest.mark.parametrize(
    ("times", "span"),
    [
        ("23:00,23:00 0:10,0:10", (1380, 1450)),
        ("23:58,0:02 0:40,0:40", (1442, 1480)),
        ("23:00,23:00 23:59,0:01 0:30,0:30", (1380, 1470)),
        ("23:50,23:50 24:05,24:05 0:20,0:20", (1430, 1460)),
        ("24:10,24:10 0:40,0:40", (1450, 1480)),
        ("20:00,20:00 9:00,9:00", (1200, 1980)),
        ("8:00,8:00 22:00,22:00 2:00,2:00 9:00,9:00", (480, 1980)),
    ],
)
def test_a_time_that_wraps_is_the_next_day(load, times, span):
    rows = [f"owl,{pair},S,{k}\n" for k, pair in enumerate(times.split())]
    instance = load(SATURDAY, stop_times=STOP_TIMES + "".join(reversed(rows)))
    (task,) = instance.tasks
    assert (task.start, task.finish) == span and "owl" in said(instance, "next day")


def test_a_zero_for_an_unknown_time_is_no_wrap(load):
    rows = "owl,14:00:00,14:00:00,S,1\nowl,0:00:00,0:00:00,Y,2\nowl,15:00:00,15:00:00,M1,3\n"
    assert load(SATURDAY, stop_times=STOP_TIMES + rows).tasks[0].duration == 60


def test_a_frequency_that_wraps(load):
    instance = load(SATURDAY, frequencies=FREQUENCIES + "owl,23:00:00,00:30:00,1800,\n")
    assert [task.start for task in instance.tasks] == [1380, 1410, 1440]
    assert said(instance, "next day")


@pytest.mark.parametrize("column", ["arrival_time", "departure_time"])
def test_one_column_of_times_is_enough(load, column):
    times = f"trip_id,{column},stop_id,stop_sequence\nowl,6:00:00,S,1\nowl,6:30:00,M1,2\n"
    assert load(SATURDAY, stop_times=times).tasks[0].duration == 30


@pytest.mark.parametrize(
    "fault",
    [
        {"calendar_dates": FILES["calendar_dates"] + "late,20240113,1\nlate,20240113,2\n"},
        {"calendar_dates": FILES["calendar_dates"] + "week,20240113,3\n"},
        {"calendar_dates": FILES["calendar_dates"] + "week,20240113,2,a holiday\n"},
        {"calendar": FILES["calendar"].replace("1,0,0,2024", "1,y,0,2024")},
        {"calendar": FILES["calendar"].replace("20240110", "soon")},
        {"trips": FILES["trips"].replace("owl,,Mill", "owl,,Mill, north")},
        {"stop_times": FILES["stop_times"].replace("24:20:00,M1,2", "24:20:00,M1,2,3")},
        {"routes": FILES["routes"].replace("Owl", "Owl, late")},
    ],
)
def test_a_fault_stops_only_the_day_that_it_is_about(load, fault):
    assert load(**fault).tasks == load().tasks
    with pytest.raises(InputError, match=r"\.txt, line \d"):
        load(SATURDAY, **fault)


def test_the_default_day_is_one_without_a_fault(load):
    dates = FILES["calendar_dates"] + "late,20240112,1\nlate,20240112,2\nweek,20240230,2\n"
    unused = FILES["calendar"] + CALENDAR.replace("service_id", "other")
    assert load(None, calendar_dates=dates, calendar=unused).meta["date"] == "2024-01-19"


def test_a_trip_listed_for_two_days_is_told_on_both(load):
    assert "(owl)" in load(trips=FILES["trips"] + "r2,week,owl\n").notes[0]


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_a_feed_is_found_however_deep(load, tmp_path, monkeypatch):
    tasks, inner = load().tasks, (tmp_path / "town.zip").read_bytes()
    (tmp_path / "outer.zip").write_bytes(zipped(**{"a/b.zip": zipped(**{"c/feed.ZIP": inner})}))
    (tmp_path / "holder").mkdir()
    (tmp_path / "holder" / "feed.zip").write_bytes(inner)
    for path in "outer.zip", "holder", write_feed(tmp_path / "deep", inside="a/" * 9):
        assert graphcsp.read(tmp_path / path, date=MONDAY).tasks == tasks
    (tmp_path / "two.zip").write_bytes(zipped(**{"bus.zip": inner, "tram.zip": inner}))
    with pytest.raises(InputError, match=r"several feeds, in bus\.zip, tram\.zip"):
        graphcsp.read(tmp_path / "two.zip")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 500)
    with pytest.raises(InputError, match="over the limit of 500"):
        graphcsp.read(tmp_path / "holder")


def test_departures_of_one_block_that_run_at_once_are_separate_vehicles(load):
    rows = "out,6:00:00,6:30:00,600,\nback,6:40:00,7:10:00,600,\n"
    instance = load(frequencies=FREQUENCIES + rows)
    assert [task.vehicle for task in instance.tasks] == ["b1#1", "b1#2", "b1#3"] * 2 + ["b2"]
    assert "b1 (3 vehicles)" in said(instance, "Warning")


def test_a_block_or_a_frequency_carries_on_past_a_wrap(load):
    rows = "out,{},,S,1\nout,{},,M1,2\nback,0:20,,M2,1\nback,1:00,,S,2\n"
    rows += "noon,0:30,,S,1\nnoon,1:00,,M1,2\n"
    wrapped = load(stop_times=STOP_TIMES + rows.format("23:30", "0:10"))
    assert [(t.id, t.start) for t in wrapped.tasks] == [("noon", 30), ("out", 1410), ("back", 1460)]
    plain = load(stop_times=STOP_TIMES + rows.format("23:30", "24:10"))
    assert plain.task("back").start == 20 and "back" in said(plain, "stay early")
    rows = "owl,23:30:00,00:30:00,1800,\nowl,00:30:00,01:00:00,1800,\n"
    assert [t.start for t in load(SATURDAY, frequencies=FREQUENCIES + rows).tasks] == [
        1410,
        1440,
        1470,
    ]
