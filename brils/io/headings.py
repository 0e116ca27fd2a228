"""What the words of a heading say of its column. They cover six languages, thinly."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


_JOB = _vocabulary(
    "job jobs j order orders part parts product products item items task tasks article sku batch "
    "lot wo auftrag artikel teil produkt commande produit tache pedido orden trabajo producto "
    "tarea pieza ordine lavoro tarefa"
)
_MACHINE = _vocabulary(
    "machine machines m mc mach station stations workstation stage stages resource workcenter "
    "workcentre center centre maschine arbeitsplatz poste maquina estacion macchina"
)
_STEP = _vocabulary("operation op step process sequence seq vorgang schritt etape etapa operacion")
_ID = _vocabulary(
    "id ids no nr num number numero nummer # n name nom nombre code index idx ref key"
)
_TIME = _vocabulary(
    "time times duration processing proc p pt cycle run runtime minutes min mins hours h hrs "
    "seconds s sec secs value zeit dauer minuten temps duree tiempo duracion tempo durata"
)
# Any one of these makes any heading no machine's.
_NEVER = _vocabulary(
    "due duedate deadline qty quantity quantities priority prio total totals subtotal sum makespan "
    "menge anzahl stuckzahl termin liefertermin fallig falligkeit prioritat summe gesamt "
    "gesamtzeit quantite echeance priorite somme cantidad prioridad suma quantita scadenza "
    "totale quantidade"
)
# These do so only among their like: "Weight (kg)" is no machine, but "Weight check" may be.
_FACT = _vocabulary(
    "date day days week month year release ready arrival delivery ship start end begin completion "
    "flow lead slack weight cost price value revenue penalty amount count units pcs pieces size "
    "demand volume customer client rank position pos sequence seq row line shift average avg mean "
    "max maximum minimum median rate risk note notes comment comments remarks status setup "
    "changeover changeovers late lateness tardiness "
    "best known bound upper lower ub lb optimum seed datum fecha kunde preis gewicht stuck peso"
)
_FILLER = _vocabulary("of in per the by all de work sales production grand kg eur usd unit unnamed")
_SUMMARY = _vocabulary(
    "total totals subtotal sum average avg mean max maximum min minimum median load count capacity "
    "summe gesamt mittelwert somme moyenne suma promedio totale"
)
_UNITS = {"s": "s", "sec": "s", "seconds": "s", "min": "min", "minutes": "min"}
_UNITS |= {"h": "h", "hrs": "h", "hours": "h", "d": "d", "days": "d"}
_UNIT_WORDS = {word: unit for word, unit in _UNITS.items() if word != "d"}  # d_j is a due date
_UNIT_WORDS |= {"secs": "s", "mins": "min", "minute": "min", "minuten": "min"}
_UNIT_WORDS |= dict.fromkeys(_vocabulary("hr hour std stunden heures horas ore"), "h")
_UNIT_WORDS |= dict.fromkeys(_vocabulary("day week weeks tag tage kw jours dias giorni"), "d")

# What a column holds, if no times: a pattern for all of its heading's words but those of _BESIDE.
_KINDS = {
    "due": "due|deadline|(delivery|ship|promised?|required)(?= date)|d ?j|(liefer)?termin"
    "|fallig(keit)?|(date )?(d )?echeance|(fecha )?(vencimiento|entrega)|scadenza|prazo",
    "release": "released?|ready|arrival|earliest start|available from|r ?j|freigabe",
    "priority": "priority|priorities|prio|(priority )?weights?|w ?j|prioritat|priorite|prioridade?"
    "|priorita",
    "family": "((product|part|setup|changeover) )?(family|families|group)|(produkt)?familie|famille"
    "|familia|famiglia",
    "quantity": r".*\b(qty|quantity|quantities|pcs|pieces|menge|anzahl|stuckzahl|quantite|cantidad"
    r"|quantita|quantidade)\b.*|(batch|lot) size",
    "setup": r".*\b(set ?ups?|change ?overs?|rust(zeit(en)?|en|matrix))\b.*",
    "units": "units?|uom|(parallel|number|no) (machines|units)|machine count",
    "calendar": "calendar|shifts?|downtime|closed",
    "visible": "visible|hidden",
}
OF_JOBS = ("due", "release", "priority", "family")
_BESIDE = _vocabulary("job order time times at by in of de")
_PER_PIECE = re.compile(r"(/ ?|\bper )(pcs?|piece|unit)\b|\b(pcs|pieces|units)(/| per )", re.I)
_DIRECTIONS = dict.fromkeys(["from", "previous", "von"], "from")
_DIRECTIONS |= dict.fromkeys(["to", "next", "nach"], "to")


@lru_cache(4096)
def _words(heading: str) -> list[str]:
    """Without accents, and without what stands in brackets."""
    text = re.sub(r"[(\[].{0,40}?[)\]]", " ", heading[:200])
    text = unicodedata.normalize("NFKD", re.sub("([a-z])([A-Z])", r"\1 \2", text)).casefold()
    return re.findall(r"[^\W\d_]+|\d+|#", "".join(c for c in text if not unicodedata.combining(c)))


def _made_of(heading: str, key: frozenset[str], rest: frozenset[str] = frozenset()) -> bool:
    words = set(_words(heading))
    return bool(words & key) and words <= key | rest | _FILLER


def names_jobs(heading: str) -> bool:
    return _made_of(heading, _JOB, _ID)


def names_machines(heading: str) -> bool:
    return _made_of(heading, _MACHINE, _ID)


def names_steps(heading: str) -> bool:
    return _made_of(heading, _STEP, _ID)


def names_times(heading: str) -> bool:
    return _made_of(heading, _TIME, _STEP | _MACHINE) and not names_machines(heading)


def names_rows(heading: str) -> bool:
    """Whether its column holds names or ids. "Job / Machine" and pandas's "Unnamed: 0" do."""
    words = _words(heading)
    if len(words) == 1 and len(words[0]) == 1:  # machines may be A, B, C, ...
        return words == ["#"]
    return (
        words[:1] == ["unnamed"]
        or _made_of(heading, _JOB | _ID, _MACHINE)
        or (bool(words) and words[-1] in ("id", "no", "nr", "number", "code", "#"))
    )


def is_corner(heading: str) -> bool:
    """Whether it is what a table has above the names of its rows."""
    return names_rows(heading) or leading_kind(heading) is not None


def is_other_fact(heading: str) -> bool:
    """A due date, a quantity, a total or the like."""
    return bool(set(_words(heading)) & _NEVER) or _made_of(heading, _FACT, _JOB | _ID | _TIME)


@lru_cache(4096)
def kind_of(heading: str) -> str | None:
    """Its key in _KINDS."""
    words = [word for word in _words(heading) if word not in _BESIDE]
    if _PER_PIECE.search(heading[:200]):
        return "quantity"
    if words == ["weight"] and re.search(r"[(\[]", heading):  # as in "Weight (kg)"
        return None
    for kind, pattern in _KINDS.items():
        is_date = kind in ("due", "release")
        text = " ".join(word for word in words if not (is_date and word in _UNIT_WORDS))
        if re.fullmatch(f"({pattern})( ?dates?)?", text):
            return kind
    return None


def is_sure(heading: str) -> bool:
    """Of its kind. A weight may be a priority, or a mass."""
    return set(_words(heading)) - _BESIDE not in ({"weight"}, {"weights"})


def names_changeovers(heading: str) -> bool:
    """In a list of them, whether its column has the times."""
    return names_times(heading) or (kind_of(heading) == "setup" and "cost" not in _words(heading))


def direction(heading: str) -> str:
    """Its words for "from" and "to", in their order, as in "From family" or "From / To"."""
    return " ".join(_DIRECTIONS[word] for word in _words(heading)[:4] if word in _DIRECTIONS)


def bare(name: str) -> str:
    """Without case and unit."""
    return (re.sub(r"[(\[]\w+\.?[)\]]$", "", name) if unit(name) else name).strip().casefold()


def is_total(label: str) -> bool:
    """Of a row: one that is no job wherever it stands."""
    return _made_of(label, _NEVER, _TIME | _MACHINE | _JOB | _FACT)


def is_summary(label: str) -> bool:
    """Of a row: a total, a mean, or some other fact about the machines."""
    return _made_of(label, _SUMMARY | _NEVER, _TIME | _MACHINE | _JOB | _FACT)


def family(name: str) -> str | None:
    """What "M1" and "M2" have in common: the words before the number."""
    words = _words(name)
    return " ".join(words[:-1]) if len(words) > 1 and words[-1].isdigit() else None


def numbered_kind(name: str) -> str | None:
    """Whether a name such as "J7" or "Machine 2" is a "job"'s or a "machine"'s."""
    words = set((family(name) or "").split())
    return "job" if words & _JOB else "machine" if words & (_MACHINE | _STEP) else None


def leading_kind(corner: str) -> str | None:
    """What a table's corner, such as "Machine / Job", says that the rows are."""
    first = set(_words(corner)[:1])
    if not _made_of(corner, _JOB | _MACHINE | _STEP, _ID):
        return None
    return "job" if first & _JOB else "machine" if first & (_MACHINE | _STEP) else None


def unit(heading: str) -> str | None:
    """As in "Oven (h)"."""
    match = re.search(r"[(\[](\w+)\.?[)\]]$", heading)
    return _UNITS.get(match[1].casefold()) if match else None


def unit_in(heading: str) -> str | None:
    """Also as in "Due in hours". Any that needs a calendar is "d"."""
    words = _words(re.sub(r"[][()]", " ", heading))
    return unit(heading) or next((_UNIT_WORDS[w] for w in words if w in _UNIT_WORDS), None)


def are_units(texts: list[str]) -> bool:
    return all(text.strip("()[].").casefold() in _UNITS for text in texts if text.strip("-"))


def count_up(names: list[str]) -> bool:
    """Whether they are whole numbers that rise by one."""
    if not all(re.fullmatch("[0-9]{1,18}", name) for name in names):
        return False
    return len(names) > 1 and all(int(b) == int(a) + 1 for a, b in pairwise(names))


def by_number(machines: list[str]) -> list[str]:
    """Empty unless the names differ only in a number."""
    parts = [re.fullmatch(r"(\D*)([0-9]{1,9})", name) for name in machines]
    matches = [part for part in parts if part]
    if len(matches) < len(machines) or len({match[1] for match in matches}) > 1:
        return []
    return [match[0] for match in sorted(matches, key=lambda match: int(match[2]))]
