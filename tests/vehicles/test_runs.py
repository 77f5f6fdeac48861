"""Schedules of segments in files: the workbook, and TODS."""

import json

import pytest
from harbour import FEED, RULES, by_turns, copy_feed, named, records, segments
from openpyxl import load_workbook
from small_feed import FREQUENCIES, FRIDAY, write_feed

import graphcsp
from graphcsp import InputError, read_schedule
from graphcsp.cli import main
from graphcsp.formats.samples import sample_path
from graphcsp.formats.schedules.tods.supplements import write_records

OPTIONS = [{}, {"relief": "market"}, {"relief": ["ferry", "station"], "garage": "46.97,-123.8"}]


@pytest.fixture
def runs(tmp_path):
    (tmp_path / "tods").mkdir()
    return tmp_path / "tods" / "run_events.txt"


def findings(runs, feed=FEED):
    validate = pytest.importorskip("tods_validate.api").validate_feed
    found = validate(runs.parent, sample_path(feed) if feed == FEED else feed).findings
    return [f"{finding.rule_id} {finding.message}" for finding in found]


def edit(runs, change):
    rows = records(runs)
    write_records(runs, list(rows[0]), filter(None, map(change, rows)))


def minutes(time):
    return int(time[:2]) * 60 + int(time[3:5])


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("name", ["runs.xlsx", "runs.csv", "runs.json", "run_events.txt"])
def test_a_schedule_of_segments_comes_back(tmp_path, name, options):
    result = graphcsp.solve(segments(**options), "cspa")
    graphcsp.write(result, tmp_path / name)
    assert read_schedule(tmp_path / name, segments(**options)) == named(result)


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_tods_is_valid_and_has_one_driver_for_every_minute(runs, options):
    result = graphcsp.solve(segments(**options), "cspa")
    graphcsp.write(result, runs)
    assert findings(runs) == []
    events = records(runs)
    driven = [
        (event["block_id"], minute)
        for event in events
        if event["block_id"]
        for minute in range(minutes(event["start_time"]), minutes(event["end_time"]))
    ]
    tasks = result.instance.tasks
    assert sorted(driven) == sorted((t.vehicle, m) for t in tasks for m in range(t.start, t.finish))
    assert {"Pull-out", "Deadhead", "Pull-in"} < {event["event_type"] for event in events}
    signing = {e["start_location"] for e in events if e["event_type"].startswith("Sign")}
    assert signing == {"garage" if "garage" in options else "yard"}
    assert len(records(runs.with_name("trips_supplement.txt"))) == 54


def test_a_relief_in_mid_trip_is_two_events_and_staying_on_is_one(runs):
    graphcsp.write(by_turns(segments(relief="market")), runs)
    ends = "start_location", "start_mid_trip", "end_location", "end_mid_trip", "end_time"
    events = {id: [] for id in ("101", "109")}
    for event in records(runs):
        events.get(event["trip_id"], []).append([event[name] for name in ends])
    assert events == {
        "101": [["ferry", "2", "hospital", "2", "06:46:00"]],
        "109": [
            ["ferry", "2", "market", "1", "10:18:00"],
            ["market", "1", "hospital", "2", "10:46:00"],
        ],
    }
    with pytest.raises(InputError, match=r'where no segment ends. Give relief=\["market"\]'):
        read_schedule(runs, segments())
    with pytest.raises(InputError, match=r'Give garage= and relief=\["market"\]'):
        read_schedule(runs, graphcsp.read(FEED))


def test_reliefs_at_terminals_do_not_fit_segments_cut_elsewhere(runs):
    graphcsp.write(result := by_turns(segments()), runs)
    with pytest.raises(InputError, match="share segment") as caught:
        read_schedule(runs, segments(relief="market"))
    instance = segments(
        relief=json.loads(str(caught.value).partition("relief=")[2][:-1]), rules=RULES
    )
    assert graphcsp.check(instance, read_schedule(runs, instance)).cost == result.cost


def test_a_pull_in_goes_to_the_run_that_has_it_and_to_none_if_it_is_deleted(runs):
    instance = segments()
    duties = {
        name: [id for id in ids if id != "302/in"]
        for name, ids in named(by_turns(instance)).items()
    }
    duties["shunter"] = ["302/in"]
    graphcsp.write(graphcsp.check(instance, duties), runs)
    assert read_schedule(runs, instance) == duties
    edit(
        runs,
        lambda row: row | {"block_id": "", "event_type": row["event_type"].replace("-in", " Back")},
    )
    assert read_schedule(runs, instance) == duties
    edit(runs, lambda row: row["run_id"] != "shunter" and row)
    (violation,) = graphcsp.check(instance, read_schedule(runs, instance)).violations
    assert (violation.rule, violation.tasks) == ("uncovered", ("302/in",))
    edit(runs, lambda row: row["trip_id"] and row)
    with pytest.warns(UserWarning, match="No run has a pull-in"):
        assert read_schedule(runs, instance) == named(by_turns(instance))


def test_check_takes_the_blocks_and_the_garage_from_the_supplements(runs, capsys):
    result = by_turns(segments(garage=(46.97, -123.8), min_layover=15))
    graphcsp.write(result, runs)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in RULES.items()]
    assert main(["check", FEED, str(runs), "--garage", "garage", "--json", *flags]) == 0
    checked = json.loads(capsys.readouterr().out)
    assert checked["totals"] == result.totals
    assert result.totals["vehicles"] > 5


def test_supplements_keep_what_they_had_and_follow_a_new_plan(runs, tmp_path):
    stops, trips = (runs.with_name(f"{kind}_supplement.txt") for kind in ("stops", "trips"))
    stops.write_text("stop_id,stop_name,stop_lat,stop_lon\ngarage,North,47.1,-123.8\n", "utf-8")
    trips.write_text("trip_id,trip_headsign\n101,Clinic\n", "utf-8")
    for _ in range(2):
        graphcsp.write(by_turns(segments(garage=(46.97, -123.8))), runs)
    assert [row["stop_id"] for row in records(stops)] == ["garage", "garage-2"]
    assert records(trips)[0] == {"trip_id": "101", "trip_headsign": "Clinic", "block_id": "1"}
    assert findings(runs) == []

    graphcsp.write(graphcsp.blocks(FEED, "yard", min_layover=15), own := tmp_path / "own.zip")
    with pytest.warns(UserWarning, match="had other blocks"):
        graphcsp.write(by_turns(segments(own)), runs)
    assert findings(runs, own) == []


@pytest.mark.parametrize("rebuild", [False, True])
def test_departures_of_a_frequency_come_back_from_mid_trip(runs, tmp_path, rebuild):
    feed = copy_feed(tmp_path / "feed")
    (feed / "frequencies.txt").write_text(FREQUENCIES + "301,06:00:00,07:00:00,600,1\n", "utf-8")
    header, *rows = (feed / "trips.txt").read_text("utf-8").splitlines()
    blocks = [f"{header},block_id", *(f"{row},b{k}" for k, row in enumerate(rows))]
    (feed / "trips.txt").write_text("\n".join(blocks), "utf-8")
    instance = segments(feed, relief="market", rebuild_blocks=rebuild)
    duties = {str(k): [task.id] for k, task in enumerate(instance.tasks)}
    graphcsp.write(graphcsp.check(instance, duties), runs)
    assert read_schedule(runs, instance) == duties
    assert [text for text in findings(runs, feed) if not text.startswith("TODS-W316")] == []


def test_a_day_of_mixed_services_and_own_blocks_is_valid(runs, tmp_path):
    feed = write_feed(tmp_path / "feed")
    graphcsp.write(by_turns(segments(feed, "Y", date=FRIDAY)), runs)
    assert findings(runs, feed) == []


def sheet(path, title):
    header, *rows = load_workbook(path)[title].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_sheets_tell_each_driver_whom_to_meet_and_where(tmp_path):
    graphcsp.write(result := by_turns(segments(relief="market")), path := tmp_path / "runs.xlsx")
    rows = sheet(path, "Duties")
    first, second = ([row for row in rows if row["Duty"] == name] for name in "12")
    assert [(row["Event"], row["From"], row["To"]) for row in first[:3] + first[-4:]] == [
        ("Sign-on", "Bus Yard", "report for duty"),
        ("Pull-out", "Bus Yard", "Ferry Pier"),
        ("Trip", "Ferry Pier", "Market Square"),
        ("Trip", "Ferry Pier", "Market Square"),
        ("Hand over", "Market Square", "to duty 2"),
        ("Travel", "Market Square", "Bus Yard"),
        ("Sign-off", "Bus Yard", None),
    ]
    assert [row["Event"] for row in second[:4]] == [
        "Sign-on",
        "Travel",
        "Take over",
        "Trip goes on",
    ]
    assert (second[2]["Start"], second[2]["To"]) == (first[-3]["Start"], "from duty 1")

    block = [row for row in sheet(path, "Vehicles") if row["Vehicle"] == "5"]
    assert [row["Event"] for row in block[:5]] == [
        "Pull-out",
        "Trip",
        "Pull-in",
        "In the garage",
        "Pull-out",
    ]
    driver = next(duty.name for duty in result.duties if "302" in duty.tasks)
    assert block[1]["Driven by"] == f"duty {driver}"
    facts = {row[0]: row[1] for row in load_workbook(path)["Summary"].values}
    assert facts["Platform time"].total_seconds() == 3124 * 60
    assert facts["Pay over platform"] == round(facts["Pay"] / facts["Platform time"], 3)
    assert facts["Changes of vehicle"] == 0


def test_a_segment_moves_by_the_row_that_has_its_id(tmp_path):
    instance = segments(relief=["ferry", "station"])
    graphcsp.write(by_turns(instance), path := tmp_path / "runs.xlsx")

    def give_away(trip):
        book = load_workbook(path)
        next(row for row in book["Duties"] if row[-2].value == trip)[0].value = "spare"
        book.save(path)

    give_away("101")  # it ends at the hospital, where there is no relief
    with pytest.raises(InputError, match="goes with task 102 below"):
        read_schedule(path, instance)
    give_away("102")
    assert read_schedule(path, instance)["spare"] == ["102"]
