import datetime
import random
import re
import zipfile
from contextlib import suppress

import pytest
from small_feed import (
    CALENDAR,
    FILES,
    FREQUENCIES,
    FRIDAY,
    MONDAY,
    SATURDAY,
    STOP_TIMES,
    write_feed,
)

import graphcsp
from graphcsp import InputError
from graphcsp.model import limits


@pytest.fixture
def load(tmp_path):
    def load(date=MONDAY, rules="bus", routes=(), agencies=(), **files):
        feed = write_feed(tmp_path / "town.zip", **files)
        return graphcsp.read(feed, date=date, rules=rules, routes=routes, agencies=agencies)

    return load


def ids(instance):
    return [task.id for task in instance.tasks]


def arcs(instance):
    return set(instance.to_networkx().edges)


def test_a_trip_runs_from_its_first_departure_to_its_last_arrival(load):
    instance = load(FRIDAY)
    assert [
        (t.id, t.start, t.finish, t.origin, t.destination, t.vehicle) for t in instance.tasks
    ] == [
        ("out", 360, 390, "S", "M1", "b1"),
        ("back", 400, 430.5, "M2", "S2", "b1"),
        ("noon", 720, 750, "S", "M1", "b2"),
        ("owl", 1430, 1460, "S", "M1", None),
    ]
    assert instance.task("out").extra["headsign"] == "Mill, north gate"
    assert (instance.name, instance.notes) == ("town 2024-01-12", ())


def test_a_station_is_one_place_and_so_are_stops_within_the_walk_radius(load):
    assert arcs(load()) == {("out", "back"), ("back", "noon")}
    assert arcs(load(rules={"walk_radius": 100})) == {("out", "back")}  # S2 is 143 m from S


@pytest.mark.parametrize(
    "date", ["20240113", 20240113, datetime.date(2024, 1, 13), datetime.datetime(2024, 1, 13, 9)]
)
def test_forms_of_date(load, date):
    assert ids(load(date)) == ["owl"]


@pytest.mark.parametrize("date", ["01/02/2024", "2024-02-30", "monday", ""])
def test_a_bad_date_shows_the_form(load, date):
    with pytest.raises(InputError, match="as 2014-06-02"):
        load(date)


def test_calendar_dates_alone(load):
    dates = "service_id,date,exception_type\nweek,20250301,1\nlate,20250302,1\n"
    assert ids(load("2025-03-02", calendar=None, calendar_dates=dates)) == ["owl"]


@pytest.mark.parametrize("date", ["2024-01-01", "2024-01-07", "2024-04-01", "0001-01-01"])
def test_a_day_without_service_gets_the_range(load, date):
    with pytest.raises(InputError, match=r"no service on .* from 2024-01-02 to 2024-03-30"):
        load(date)


def test_the_default_is_the_first_busiest_day_however_long_the_calendar(load):
    instance = load(None, calendar=FILES["calendar"].replace("20240331", "99991231"))
    assert len(instance.tasks) == 4
    assert "busiest day: Friday 2024-01-12, with 4 trips" in instance.notes[0]


@pytest.mark.parametrize("seed", range(25))
def test_the_busiest_day_equals_a_count_of_every_day(load, seed):
    rng = random.Random(seed)
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(k) for k in range(90)]
    calendar, exceptions = CALENDAR, "service_id,date,exception_type\n"
    counts = dict.fromkeys(days, 0)
    for service, trips in ("week", 3), ("late", 1):
        flags = [rng.randint(0, 1) for _ in range(7)]
        first, last = sorted(rng.sample(days, 2))
        changed = {day: rng.random() < 0.3 for day in rng.sample(days, 12)}
        calendar += f"{service},{','.join(map(str, flags))},{first:%Y%m%d},{last:%Y%m%d}\n"
        exceptions += "".join(f"{service},{d:%Y%m%d},{2 - on}\n" for d, on in changed.items())
        for day in days:
            counts[day] += trips * changed.get(day, first <= day <= last and flags[day.weekday()])
    instance = load(None, calendar=calendar, calendar_dates=exceptions)
    assert instance.meta["date"] == str(max(days, key=counts.get))
    assert len(instance.tasks) == max(counts.values())


@pytest.mark.parametrize("exact", ["", "0", "1"])
def test_frequencies_stop_before_their_end_time(load, exact):
    rows = f"owl,7:00:00,8:00:00,1800,{exact}\n" * 2 + f"owl,08:00:00,08:01:00,45,{exact}\n"
    assert [(t.id, t.finish) for t in load(SATURDAY, frequencies=FREQUENCIES + rows).tasks] == [
        ("owl@07:00", 450),
        ("owl@07:30", 480),
        ("owl@08:00", 510),
        ("owl@08:00:45", 510.75),
    ]


def test_departures_count_towards_the_busiest_day(load):
    calendar = FILES["calendar"].replace("late,0,0,0,0,1", "late,0,0,0,0,0")
    frequencies = FREQUENCIES + "owl,07:00:00,09:00:00,1800,\n"
    assert load(None, calendar=calendar, frequencies=frequencies).meta["date"] == SATURDAY


@pytest.mark.parametrize(
    "choice",
    [
        {"routes": ["r2"]},
        {"routes": "n2"},
        {"routes": ["Owl"]},
        {"agencies": ["N"]},
        {"agencies": ["night owl"], "routes": ["1", "N2"]},
    ],
)
def test_filters_take_ids_and_names(load, choice):
    assert ids(load(FRIDAY, **choice)) == ["owl"]


def test_a_lone_agency_needs_no_id(load):
    assert len(load(FRIDAY, agencies=["Town Buses"], agency="agency_name\nTown Buses\n").tasks) == 4


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"routes": ["Mill Lame"]}, "Did you mean 'Mill Lane'"),
        ({"agencies": ["NIGHT OLW"]}, "Did you mean 'Night Owl'"),
        ({"routes": ["1"], "agencies": ["N"]}, "none of these routes"),
        ({"routes": ["N2"]}, "(N2): there is no service on Monday"),
    ],
)
def test_a_filter_that_leaves_nothing_says_why(load, choice, words):
    with pytest.raises(InputError, match=re.escape(words)):
        load(**choice)


@pytest.mark.parametrize(
    ("calls", "fault"),
    [
        ("", "no stop times"),
        ("x,8:00:00,8:00:00,S,1\n", "only one stop"),
        ("x,8:00:00,8:00:00,S,1\nx,,,M,2\n", "no valid time"),
        ("x,8:00:00,8:00:00,S,1\nx,8:61:00,8:61:00,M,2\n", "no valid time"),
        ("x,8:50:00,8:50:00,S,1\nx,8:10:00,8:10:00,M,2\n", "a finish before the start"),
        ("x,8:00:00,8:00:00,S,first\nx,9:00:00,9:00:00,M,2\n", "a stop_sequence"),
        ("x,8:00:00,8:00:00,,1\nx,9:00:00,9:00:00,M,2\n", "no stop_id"),
    ],
)
def test_an_unusable_trip_is_counted_and_named(load, calls, fault):
    instance = load(trips=FILES["trips"] + "r1,week,x\n", stop_times=FILES["stop_times"] + calls)
    assert ids(instance) == ["out", "back", "noon"]
    assert re.fullmatch(rf"Warning: 1 unusable trip .* with {fault}.* \(x\)\.", instance.notes[0])


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"frequencies": FREQUENCIES + "noon,7:00:00,8:00:00,0,\n"}, "a bad time or headway"),
        ({"frequencies": FREQUENCIES + "noon,7:00:00,7:00:00,60,\n"}, "no departure"),
        ({"trips": FILES["trips"] + "r2,week,noon\n"}, "differing rows"),
        ({"trips": FILES["trips"].replace("week,noon", "wek,noon")}, "in no calendar"),
        ({"trips": FILES["trips"].replace("r1,week,noon,b2,Mill\n", "")}, "no row in trips.txt"),
    ],
)
def test_faults_in_other_files_make_a_trip_unusable(load, files, fault):
    instance = load(**files)
    assert ids(instance) == ["out", "back"]
    assert re.match(rf"Warning: .*{fault}.*\(noon\)", instance.notes[0])


def test_stops_without_a_position_are_named(load):
    assert "no position for S2," in load(stops=FILES["stops"].replace("8.002", "east")).notes[0]


def padded(text):
    return re.sub(r",(?! north)", " , ", text).replace("\n", " \r\n\r\n")


@pytest.mark.parametrize(
    "saved",
    [
        {"inside": "export/2024/"},
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16"},
        {"encoding": "cp1252"},
        {n: re.sub(r"(?<=,)(\d+)\b(?!:)", r"\1.0", FILES[n]) for n in ("calendar", "stop_times")},
        {name: padded(text) for name, text in FILES.items()},
        {name: text.replace("\n", "\r") + "\x1a" for name, text in FILES.items()},
        {name: text + text.split("\n", 1)[1] for name, text in FILES.items()},
        {"__MACOSX/trips": b"\0\5", "._trips": b"\0\5", "old/trips": "junk", "frequencies": ""},
    ],
)
@pytest.mark.parametrize("name", ["feed", "feed.zip"])
def test_however_it_is_saved_a_feed_is_the_same(load, tmp_path, saved, name):
    feed = write_feed(tmp_path / name, **saved)
    assert graphcsp.read(feed, date=MONDAY, rules="bus") == load()


@pytest.mark.parametrize("option", [None, "cp932"])
def test_ids_match_between_files_that_are_not_utf8(tmp_path, option):
    files = {
        name: text.replace("week", "平日").replace("Mühle", "東京駅前")
        for name, text in FILES.items()
    }
    files["stops"] = files["stops"].replace("Square", "市役所ひろば").replace("Yard", "バスの車庫")
    feed = write_feed(tmp_path / "feed.zip", encoding="cp932", **files)
    instance = graphcsp.read(feed, date=MONDAY, rules="bus", encoding=option)
    assert instance.task("out").extra["service_id"] == "平日"
    assert instance.stops["M1"].name == "東京駅前 1"
    assert len(instance.notes) == (option is None)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"trips": None}, "no trips.txt"),
        ({"stop_times": None}, "no stop_times.txt"),
        ({"stop_times": STOP_TIMES}, "4 with no stop times"),
        ({"calendar": None, "calendar_dates": None}, "neither calendar.txt nor"),
        ({"trips": "route_id,trip_id\n"}, "trips.txt, line 1: there is no column service_id"),
        ({"calendar": CALENDAR + "week,1,1,1,1,1,0,0,2024,2025\n"}, "line 2: start_date is '2024'"),
        ({"calendar": CALENDAR + "week,y,1,1,1,1,0,0,20240101,20240331\n"}, "monday is 'y'"),
        (
            {"calendar_dates": FILES["calendar_dates"] + "week,20240108,1\nweek,20240108,2"},
            "added and removed",
        ),
        ({"trips": FILES["trips"].replace('"', "")}, "line 2: it has 6 values for 5 columns"),
        ({"trips": FILES["trips"].replace("Square", '"Square')}, "line 3: a quote is never closed"),
        ({"frequencies": FREQUENCIES + "out,0:00:00,999:00:00,1,\n"}, "over the limit of 200,000"),
    ],
)
def test_a_broken_feed_is_refused_with_the_cause(load, files, words):
    with pytest.raises(InputError, match=rf"town\.zip.*{re.escape(words)}"):
        load(**files)


def test_two_feeds_in_one_folder_are_refused(tmp_path):
    for name in "bus", "tram":
        write_feed(tmp_path / name)
    with pytest.raises(InputError, match="several feeds, in bus, tram"):
        graphcsp.read(tmp_path)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES"])
def test_size_limits_hold_before_any_file_is_unpacked(tmp_path, monkeypatch, limit):
    feed = write_feed(tmp_path / "feed.zip")
    monkeypatch.setattr(limits, limit, 500)
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("a file was unpacked"))
    with pytest.raises(InputError, match="over the limit of 500"):
        graphcsp.read(feed)


def mutated(data, rng):
    data = bytearray(data)
    pieces = [
        b"",
        b",",
        b'"',
        b"\n",
        b"\0",
        b"-",
        b"9" * 30,
        b"\xff",
        b":",
        b"nan",
        rng.randbytes(3),
    ]
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 3, 20])] = rng.choice(pieces)
    return bytes(data)


@pytest.mark.parametrize("part", ["archive", "files"])
def test_any_damage_gives_an_instance_or_an_input_error(tmp_path, part):
    rng, path, loaded = random.Random(part), tmp_path / "feed.zip", 0
    files = FILES | {"frequencies": FREQUENCIES + "owl,07:00:00,08:00:00,1800,1\n"}
    whole = write_feed(path, **files).read_bytes()
    for _ in range(400):
        if part == "archive":
            data = bytearray(whole)
            data[rng.randrange(len(data))] = rng.randrange(256)
            path.write_bytes(rng.choice([data, mutated(whole, rng), rng.randbytes(200)]))
        else:
            name = rng.choice(list(files))
            write_feed(path, **files | {name: mutated(files[name].encode(), rng)})
        with suppress(InputError):
            graphcsp.read(path).to_networkx()
            loaded += 1
    assert 0 < loaded < 400


@pytest.mark.parametrize(
    ("feed", "date", "tasks", "transitions"),
    [
        ("cairns", "2014-06-01", 266, 7_269),
        ("cairns", "2014-06-02", 622, 40_251),
        ("nyc-subway", "2024-12-17", 786, 49_637),
        ("annarbor", "2022-01-10", 1_460, 96_013),
    ],
)
def test_published_feeds_have_the_reference_sizes(shared, feed, date, tasks, transitions):
    instance = graphcsp.read(shared / "gtfs" / f"{feed}.zip", date=date, rules="bus")
    assert (len(instance.tasks), len(instance.transitions)) == (tasks, transitions)


def test_published_feeds_with_frequencies_and_with_unusable_trips(shared):
    assert len(graphcsp.read(shared / "gtfs" / "saopaulo.zip").tasks) == 7_948
    notes = graphcsp.read(shared / "gtfs" / "samtrans.zip").notes
    assert any(note.startswith("Warning:") and "no stop times" in note for note in notes)
