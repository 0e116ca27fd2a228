"""What a heading says, by model/headings.toml: a role, a measure, and perhaps a machine."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from brils.io.roles import Role
from brils.model.frames import folded, lexicon

RATE, WHOLE_JOB = -1.0, -2.0  # in place of a number of pieces
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
NAME_OF_SECONDS: dict[float, str] = {seconds: name for name, seconds in SECONDS_IN.items()}

_WORDS: dict[str, str] = lexicon()["words"]
_KINDS: dict[str, set[str]] = {}  # of each word
for _kind, _listed in _WORDS.items():
    _groups = [group for group, kinds in lexicon()["groups"].items() if _kind in kinds.split()]
    for _word in folded(_listed).split():
        _KINDS.setdefault(_word, set()).update([_kind, *_groups])
_IDEOGRAPHS = "\u3040-\u9fff"  # which stand without spaces
_KNOWN = "|".join(
    sorted(re.findall(f"[{_IDEOGRAPHS}]+", " ".join(_WORDS.values())), key=len, reverse=True)
)
_TOKEN = re.compile(
    rf"{_KNOWN}|[{_IDEOGRAPHS}]|[^\W\d_{_IDEOGRAPHS}]+|[0-9]+(?:[.,][0-9]{{3}})*|[#№/%°€$£]"
)
_BRACKETS = re.compile(r"[(\[\uff08].{0,40}?[)\]\uff09]")
_CLOCK_FORMAT = re.compile(r"\b(hh?:mm(:ss)?|m(m|in)?:s(s|ec))\b", re.IGNORECASE)
_DOUBTFUL = ("s", "h", "d", "day", "tag", "dia", "jour")
_TOTAL = re.compile("|".join(folded(_WORDS["total"]).split()))
_MACHINES = "|".join(word for word in folded(_WORDS["machine"]).split() if len(word) > 4)
_UNITS = re.compile(
    rf"(?<![^ (\[])(?:([1-9][0-9]?) ?(?:[x\u00d7]|units|lines|off|{_MACHINES})"
    r"|[x\u00d7] ?([1-9][0-9]?))(?= *(?:$|[)\](,]))|^([1-9][0-9]?) ?[x\u00d7] (?![0-9])"
)
_DIRECTIONS = dict.fromkeys(["from", "previous", "von"], "from")
_DIRECTIONS |= dict.fromkeys(["to", "next", "nach"], "to")


class Word(NamedTuple):
    text: str
    kinds: frozenset[str]
    span: tuple[int, int]
    in_brackets: bool


_NOTHING = Word("", frozenset(), (0, 0), False)


class Measure(NamedTuple):
    """What a number is in. 0 stands for what is not said."""

    seconds: float = 0  # of the time unit
    pieces: float = 0  # that the time is for, or RATE, or WHOLE_JOB
    counted: str = ""  # "sheet" in "min/sheet"


class Heading(NamedTuple):
    role: Role
    measure: Measure
    subject: str  # "Punch" in "Punch setup (min)"
    words: tuple[Word, ...]  # without the measure, and what stands in brackets

    def has(self, kinds: str) -> bool:
        wanted = kinds.split()
        return any(not word.kinds.isdisjoint(wanted) for word in self.words)

    def is_made_of(self, needs: str, beside: str = "") -> bool:
        """As a rule of the table has it."""
        return _fit(frozenset(word.kinds for word in self.words), needs, beside)

    @property
    def is_measure(self) -> bool:
        """Whether it tells of times, and not whose, as "Setup" and "min/pc" do."""
        return not self.subject and (any(self.measure) or self.has("time setup cycle"))


@lru_cache(8192)
def of(text: str) -> Heading:
    text = re.sub("([a-z])([A-Z])", "\\1\0\\2", text[:200])
    short = lexicon()["abbreviations"]
    text = re.sub(r"\b[a-zA-Z]{3}\b", lambda word: short.get(word[0].lower(), word[0]), text)
    every = list(_words(text := _CLOCK_FORMAT.sub("min", text)))
    measure, spent = _measure(every)
    words = tuple(word for word in every if not word.in_brackets and word not in spent)
    role = _role(frozenset(word.kinds for word in words))
    is_physical = _is_physical(text, every)
    if len(text) == 1 and text.isascii() and text.isalpha():
        role = role if role in (Role.MACHINE, Role.TIME) else Role.UNKNOWN  # machines A, B, C
    elif measure.pieces and role in (Role.UNKNOWN, Role.TIME, Role.MACHINE, Role.STEP):
        role = {RATE: Role.RATE, WHOLE_JOB: Role.TIME}.get(measure.pieces, Role.PER_PIECE)
    elif (is_physical and role in (Role.UNKNOWN, Role.PRIORITY)) or (
        measure.pieces > 0 and role == Role.QUANTITY
    ):
        role = Role.NOTE
    elif role == Role.UNKNOWN and words:
        if words[0].text == "unnamed" or ("id" in words[-1].kinds and words[-1].text != "n"):
            role = Role.NAME
        elif "rate" in words[-1].kinds:
            role = Role.RATE
    return Heading(role, measure, _subject(text, every, spent), words)


@lru_cache(1024)
def _role(words: frozenset[frozenset[str]]) -> Role:
    return next(
        (Role(role) for role, *rule in lexicon()["rules"] if _fit(words, *rule)), Role.UNKNOWN
    )


def _fit(words: frozenset[frozenset[str]], needs: str, beside: str) -> bool:
    """`words` has the kinds of each."""
    needed = [set(kinds.split("|")) for kinds in needs.split()]
    allowed = {"filler", *beside.split()}.union(*needed)
    has_all = all(any(kinds & word for word in words) for kinds in needed)
    return has_all and (beside == "*" or all(allowed & word for word in words))


def _is_physical(text: str, words: list[Word]) -> bool:
    """As "Board (mm)" and "Waste %" are. "Drill (8 mm)" and "Oven (L)" are machines."""
    return any(
        "physical" in word.kinds
        and (word.in_brackets or word.text in "%€$£")
        and not before.text.isdigit()
        and not (len(word.text) == 1 and text[word.span[0]].isupper())
        for before, word in pairwise([_NOTHING, *words])
    )


def _words(text: str) -> Iterator[Word]:
    brackets = [range(*match.span()) for match in _BRACKETS.finditer(text)]
    tokens, at = list(_TOKEN.finditer(text)), 0
    plain = [folded(token[0]) for token in tokens]
    while at < len(tokens):
        size = next((size for size in (3, 2) if "_".join(plain[at : at + size]) in _KINDS), 1)
        phrase, start = tokens[at : at + size], tokens[at].start()
        for part in _parts("_".join(plain[at : at + size])):
            kinds = frozenset(_KINDS.get(part, ()))
            yield Word(part, kinds, (start, phrase[-1].end()), any(start in b for b in brackets))
        at += size


@lru_cache(8192)
def _parts(word: str) -> tuple[str, ...]:
    """Of a compound. Any other word stays whole."""
    if word in _KINDS or not 5 < len(word) < 40:
        return (word,)
    for cut in range(len(word) - 2, 2, -1):
        tail = word[cut:]
        if tail in _KINDS and (len(tail) > 2 or tail in ("nr", "no", "id")):
            for head in word[:cut], word[:cut].removesuffix("s"), word[:cut].removesuffix("n"):
                if len(head) > 2 and all(part in _KINDS for part in _parts(head)):
                    return *_parts(head), tail
    endings = filter(word.endswith, lexicon()["endings"].split())
    return next(((word.removesuffix(end), end) for end in endings), (word,))


def _seconds(word: Word) -> float:
    return next((seconds for unit, seconds in SECONDS_IN.items() if unit in word.kinds), 0)


def _measure(words: list[Word]) -> tuple[Measure, list[Word]]:
    """And the words that it takes up."""
    for at in (at for at, word in enumerate(words) if "per" in word.kinds):
        before, per, *after = [_NOTHING, *words, _NOTHING, _NOTHING][at : at + 4]
        count = after.pop(0) if after[0].text[:1].isdigit() else _NOTHING
        thing = after[0]
        if _seconds(thing) and not count.text:
            if _seconds(before) or "money" in before.kinds:
                return Measure(), []
            is_counted = at > 1 or bool(before.kinds & {"piece", "quantity"})
            spent = [per, thing, *[before] * is_counted]
            return Measure(_seconds(thing), RATE, before.text), spent
        if "shift" in thing.kinds and not _seconds(before):
            return Measure(0, RATE), [per, thing]
        is_timed = _seconds(before) or "time" in before.kinds or per.text == "per"
        if (is_timed or "piece" in thing.kinds) and (count.text or thing.text):
            thing = _NOTHING if _seconds(thing) else thing
            pieces = float(re.sub("[.,]", "", count.text[:12]) or 1)
            is_whole = thing.kinds & {"job", "machine", "step"} and thing.text != "m"
            spent = [per, count, thing, *[before] * bool(_seconds(before))]
            seconds = _seconds(before) or _time_unit([w for w in words if w not in spent])
            return Measure(seconds, WHOLE_JOB if is_whole else pieces, thing.text), spent
    return Measure(_time_unit(words), float(any("each" in word.kinds for word in words))), []


def _time_unit(words: list[Word]) -> float:
    """A letter alone may be a machine's name, and "Day" is a date."""
    for before, word in reversed(list(pairwise([_NOTHING, *words]))):
        if word.in_brackets:
            is_one = not (before.in_brackets and before.text.isdigit())  # as in "Cure (24 h)"
        else:
            is_plain = len(word.text) > 4 or (word is words[-1] and word.text not in _DOUBTFUL)
            is_one = is_plain or before.text == "in" or "time" in before.kinds
        if is_one and _seconds(word):
            return _seconds(word)
    return 0


def _subject(text: str, words: list[Word], spent: list[Word]) -> str:
    own = [w for w in words if not (w.in_brackets or w in spent or "measuring" in w.kinds)]
    if all(word.kinds & {"filler", "per"} for word in own):
        return ""
    while len(own) > 1 and own[-1].text in ("in", "/"):
        own.pop()
    while len(own) > 1 and own[0].text in ("de", "di", "/"):
        own.pop(0)
    return text[own[0].span[0] : own[-1].span[1]].replace("\0", "")


def measure_in(suffix: str) -> Measure | None:
    """Of what follows a number in a cell, as in "30 min" or "120 pcs/h". "3D" is no time."""
    words = list(_words(f"({suffix})"))
    measure = _measure(words)[0]
    is_alone = len(words) == 1 and words[0].text != "d" and "weeks" not in words[0].kinds
    return measure if measure.seconds and (is_alone or measure.pieces) else None


def units_in(name: str) -> int:
    """The count in "Saw (2x)", "Saw x2" or "Saw (2 machines)", or else 0."""
    match = _UNITS.search(folded(name[:200]))
    return int("".join(match.groups(""))) if match else 0


def totals_among(labels: Iterable[str]) -> dict[str, Heading]:
    """Those with a word for a total. There may be thousands, so few are taken apart."""
    likely = {label: of(label) for label in labels if _TOTAL.search(folded(label))}
    return {label: heading for label, heading in likely.items() if heading.has("total")}


def is_corner(text: str) -> bool:
    """Whether it is what a table has above the names of its rows."""
    return of(text).role == Role.NAME or leading_kind(text) is not None


def leading_kind(corner: str) -> str | None:
    """What a table's corner, such as "Machine / Job", says that the rows are."""
    heading = of(corner)
    is_plain = heading.is_made_of("job|product|machine|step", "id name per")
    return _job_or_machine(heading.words[:1]) if is_plain else None


def numbered_kind(name: str) -> str | None:
    """Whether a name such as "J7" or "Machine 2" is a "job"'s or a "machine"'s."""
    return _job_or_machine(of(name).words) if stem(name) else None


def _job_or_machine(words: tuple[Word, ...]) -> str | None:
    kinds = {kind for word in words for kind in word.kinds}
    return (
        "job" if kinds & {"job", "product"} else "machine" if kinds & {"machine", "step"} else None
    )


def stem(name: str) -> str | None:
    """What "M1" and "M2" have in common: the words before the number."""
    words = [word.text for word in of(name).words]
    return " ".join(words[:-1]) if len(words) > 1 and words[-1].isdigit() else None


def bare(name: str) -> str:
    """Without case and measure."""
    return (_BRACKETS.sub("", name) if any(of(name).measure) else name).strip().casefold()


def direction(heading: str) -> str:
    """Its words for "from" and "to", in their order, as in "From family" or "From / To"."""
    words = [word.text for word in of(heading).words[:4]]
    return " ".join(_DIRECTIONS[word] for word in words if word in _DIRECTIONS)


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
