"""What people call the columns of a date, in English and the languages of western Europe."""

import re

from .date_parts import folded

_YEAR = "years?|yr|yyyy|yy|jahr|jjjj|annee|an|aaaa|ano|anio|anno|jaar"
_OTHER_YEAR = (
    "water|wat|wtr|hydr|hidr|idro|hyd|fisc|financ|season|saison|temporada|seizoen|winter|hiver|"
    "climat|crop|snow|flood|wasser|abfluss|wirtschaft|geschaft|haushalt|boek|agric|agua|eau"
)
NAMES = {
    "water year": rf"(?=.*({_OTHER_YEAR})).*(year|yr|jahr|jaar|annee|ano|anno).*|an(hydro|fisc).*|"
    r"[whfs](y|yr|year)|hj|season|saison|temporada|seizoen|winter|exercice|ejercicio",
    "year": rf"(cal|calendar|kalender)?({_YEAR})(civile?|natural)?|cy",
    "month": "months?|mon?|mth|mnth|monat|mois|mes|mese|maand|mnd",
    "day": "day|dd|dy|da|dom|dayofmonth|tag|tt|jour|jj|dia|giorno|dag",
    "doy": "doy|yday|jday|yearday|dayof(the)?year|julian(day)?|ddd|tagdesjahres|jourjulien|"
    "diajuliano|dagnummer",
    "hour": "hour|hh|hhmm|hhmn|hrmn|hourending|stunde|heure|hora|ora|uur|time|zeit|uhrzeit|tijd",
    "minute": "minutes?|minuto|minuut",
    "zone": "tz|tzcd|timezone|zeitzone|utcoffset|offsetutc|fuseau|tijdzone",
}
# These also name measurements: millimetres, a water level, humidity, a minimum.
SHORT_NAMES = {
    "year": "y|j|a",
    "month": "mm?|mn",
    "day": "d|t|j|gg",
    "hour": "h|hr|he|std|hours",
    "minute": "min?|mm|mn",
}
_ASIDE = re.compile(  # but GHCN's OBS_TIME is a remark on a daily value
    r"[(\[].*[)\]]|(?<![a-z])(utc|gmt|lst|local|mez|obs(?!.?time)|no|nr|num)(?![a-z])"
)
_DATE = re.compile(
    r"(.*[\W_])?(date|datum|fecha|datetime|timestamp)([\W_].*)?|(yyyy|aaaa|jjjj)mm\w*|"
    r"year.?mon(th)?",
    re.IGNORECASE,
)


def is_named(name: str, role: str, names: dict[str, str] = NAMES) -> bool:
    """Whether a name is one for a role, whatever its case, accents and punctuation."""
    whole = re.sub(r"[\W_]", "", folded(name))
    if role == "water year":
        return bool(re.fullmatch(NAMES[role], whole))
    bare = re.sub(r"[\W_]", "", _ASIDE.sub("", folded(name)))
    if role not in names or not re.fullmatch(names[role], bare):
        return False
    return not is_named(name, "water year")


def names_date(name: str) -> bool:
    return bool(_DATE.fullmatch(name))
