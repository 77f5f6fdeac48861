"""A made-up GTFS feed that tests change one file at a time."""

import zipfile

CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
)
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times\n"
MONDAY, FRIDAY, SATURDAY = "2024-01-08", "2024-01-12", "2024-01-13"

FILES = {
    "agency": "agency_id,agency_name\nT,Town Buses\nN,Night Owl\n",
    "routes": "route_id,agency_id,route_short_name,route_long_name\n"
    "r1,T,1,Mill Lane\n"
    "r2,N,N2,Owl\n",
    "calendar": CALENDAR
    + "week,1,1,1,1,1,0,0,20240101,20240331\n"
    + "late,0,0,0,0,1,1,0,20240110,20240331\n",
    "calendar_dates": "service_id,date,exception_type\nweek,20240101,2\n",
    "trips": "route_id,service_id,trip_id,block_id,trip_headsign\n"
    'r1,week,out,b1,"Mill, north gate"\n'
    "r1,week,back,b1,Square\n"
    "r1,week,noon,b2,Mill\n"
    "r2,late,owl,,Mill\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    "S,Square,50.0,8.0,\n"
    "S2,Square east,50.0,8.002,\n"
    "M,Mill,50.1,8.0,\n"
    "M1,Mühle 1,50.1,8.0,M\n"
    "M2,Mühle 2,50.11,8.0,M\n"
    "Y,Yard,50.3,8.0,\n",
    "stop_times": STOP_TIMES
    + "out,6:30:00,6:35:00,M1,10\n"
    + "back,07:10:30,07:10:30,S2,2\n"
    + "out,,,Y,9\n"
    + "out,5:55:00,6:00:00,S,2\n"
    + "back,06:40:00,06:40:00,M2,1\n"
    + "noon,12:00:00,12:00:00,S,0\n"
    + "noon,12:30:00,12:30:00,M1,1\n"
    + "owl,23:50:00,23:50:00,S,1\n"
    + "owl,24:20:00,24:20:00,M1,2\n",
}


def write_feed(path, inside="", encoding="utf-8", **changes):
    """Write the feed as a folder, or zipped if the name ends in .zip. None leaves a file out."""
    files = {
        f"{inside}{name}.txt": text if isinstance(text, bytes) else text.encode(encoding)
        for name, text in (FILES | changes).items()
        if text is not None
    }
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    else:
        for name, data in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    return path
