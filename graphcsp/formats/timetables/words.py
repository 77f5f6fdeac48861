"""The words in a column's name, for columns whose whole names are not known."""

import re

from ..table import key

BEGINNING = (
    "start dep from orig begin board first leav pickup source src von ab abfahrt anfang herkunft "
    "vertrek van parten partid salida desde debut inicio"
)
ENDING = (
    "end arr to dest finish alight last drop target dst nach an ankunft ziel aankomst naar "
    "chegada llegada hasta fin bestemming"
)
PLACE = (
    "place station stop loc terminal terminus point city town airport stn node site platform "
    "ort halt bahnhof plaats gare arret lieu parada estacion lugar fermata stazione"
)
DAYS = (
    "day weekday date dow calendar tag wochentag betriebstag verkehrstag datum dag jour fecha dia "
    "data giorno"
)
KINDS_OF_DAY = (  # as cells hold them
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday saturdays sundays weekday weekdays weekend weekends workday workdays holiday holidays "
    "daily wkdy wknd"
)
PERIODS = "week weekno weeknumber wk month year woche kw monat semaine mois semana mes"
HOURS = "h hh hr hrs hour hours std stunde heure hora uur"
MINUTES = "m mm mi mn min mins minute minutes minuten minuto minutos minuut"
SECONDS = "s ss sec secs second seconds sek"


def words_of(name: str) -> list[str]:
    """``DepHour``, ``dep_hour`` and ``Dep. (hour)`` are all dep and hour."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return [key(word) for word in re.findall(r"[^\W_]+", spaced)]


def mentions(name: str, stems: str) -> bool:
    """Whether a word of ``name`` is one of ``stems``, or is made from a long enough one."""
    return any(
        word == stem
        or (len(stem) > 2 and word.startswith(stem))
        or (len(stem) > 3 and word.endswith(stem))
        for word in words_of(name)
        for stem in stems.split()
    )
