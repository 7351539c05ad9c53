"""Random markets, saved as organisers in several countries save them, without the loaders.

The loaders know no Finnish, so those files are read by their values alone.
"""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from tests.loaders.writers import csv_text

LANGUAGES = {
    "name": (
        "Name|Student|Your name",
        "Nom et prénom|Élève",
        "Name|Schüler",
        "Nombre|Alumno",
        "Nimi|Oppilas",
    ),
    "firm": ("Project|Club", "Stage|Projet", "Thema|Kurs", "Taller|Proyecto", "Aihe|Kerho"),
    "choice": (
        "Choice {}|Project {}|Pref{}",
        "Vœu {}|Choix n°{}",
        "{}. Wahl|Wunsch {}",
        "{}ª opción|Opción {}",
        "Toive {}|{}. toive",
    ),
    "ordinals": (
        "First choice,Second choice,Third choice,Fourth choice",
        "Premier choix,Deuxième choix,Troisième choix,Quatrième choix",
        "Erstwunsch,Zweitwunsch,Drittwunsch,Viertwunsch",
        "Primera opción,Segunda opción,Tercera opción,Cuarta opción",
        "Mieluisin,Toiseksi,Kolmanneksi,Viimeinen",
    ),
    "list": (
        "Ranking|Preferences (first choice first)",
        "Vœux|Classement",
        "Wünsche (Erstwunsch zuerst)",
        "Preferencias",
        "Toiveet",
    ),
    "ticks": (
        "Which suit you? (select all that apply)",
        "Ateliers (cochez)",
        "Kurse (Mehrfachauswahl)",
        "Marca todos los que quieras",
        "",
    ),
    "question": ("Rank them", "Classez-les", "Rangfolge", "Ordena", "Järjestä"),
    "rank": ("Rank", "Rang", "Priorität", "Orden", "Sija"),
    "bid": ("Bid", "Avis", "Gebot", "Interés", "Vastaus"),
    "answers": (
        "yes,maybe,no|eager,willing,conflict",
        "oui,peut-être,non",
        "ja,vielleicht,nein",
        "sí,quizás,no",
        "kyllä,ehkä,ei",
    ),
    "quota": (
        "Capacity|Seats",
        "Places|Effectif max",
        "Plätze|Max. Teilnehmerzahl",
        "Plazas|Cupo",
        "Paikat",
    ),
    "mark": ("Mark|Merit", "Note", "Punktzahl", "Nota", "Pisteet"),
    "time": ("Timestamp", "Horodateur", "Zeitstempel", "Marca temporal", "Aikaleima"),
    "stamp": (
        "%m/%d/%Y %I:%M:%S %p|%Y-%m-%d %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%d.%m.%Y %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%d.%m.%Y %H.%M.%S",
    ),
    "email": ("Email Address", "Adresse e-mail", "E-Mail-Adresse", "Correo", "Sähköposti"),
    "class": ("Form", "Classe", "Klasse", "Grupo", "Luokka"),
    "age": ("Age", "Âge", "Alter", "Edad", "Ikä"),
    "comment": ("Anything else?", "Remarques", "Bemerkung", "Comentarios", "Muuta"),
    "said": (
        "Thanks, all fine|no",
        "Merci, rien",
        "Danke, nichts",
        "Gracias, nada",
        "Kiitos, ei muuta",
    ),
    "title": (
        "Allocation, spring term",
        "Affectation 2026",
        "Einteilung Frühjahr",
        "Reparto de plazas",
        "Kevään jako",
    ),
    "remark": (
        "# late entries|Late entries below",
        "// retardataires",
        "-- Nachzügler --",
        "# añadidos, el lunes",
        "# myöhässä",
    ),
    "total": ("Total", "Total", "Summe", "Total", ""),
    "role": ("Role", "Statut", "Rolle", "Perfil", "Rooli"),
    "roles": (
        "Mentor,Mentee",
        "Parrain,Filleul",
        "Firma,Bewerber",
        "Empresa,Estudiante",
        "Ohjaaja,Opiskelija",
    ),
}
PEOPLE = """Ada Abara, Björn Berg, Chloé Costa, Dmitri Dubois, Elif Eder, Femi Fox, Gus García,
Hana Haas, Iñigo Ito, Jun Jensen, Kofi Khan, Léa Lund, Mats Moreau, Nour Nagy, Oona Ortiz,
Piotr Park"""
GIVEN, FAMILY = zip(*map(str.split, PEOPLE.split(",")), strict=True)
TOPICS = [
    "Bees",
    "Coral reefs",
    "Dünen",
    "Éoliennes",
    "Fungi",
    "Glass",
    "Hydro power",
    "Ink",
    "Jazz",
]


@dataclass
class Export:
    """Files, the options that go with the first, and each agent's tiers and quota as meant."""

    seed: int
    files: dict = field(default_factory=dict)
    options: dict = field(default_factory=dict)
    lists: dict = field(default_factory=dict)
    quotas: dict = field(default_factory=dict)

    def __post_init__(self):
        self.rng = rng = random.Random(self.seed)
        self.language = rng.randrange(5)
        self.separator = rng.choice(",,;\t")
        self.layout = LAYOUTS[self.seed % len(LAYOUTS)]
        self.workers = self._workers(rng.randint(3, 14))
        self.firms = self._firms(rng.randint(3, 7))
        self.quotas = {firm: rng.randint(1, 4) for firm in self.firms}
        self.lists["workers"] = self._lists(self.workers, self.firms)
        if self.layout is one_form:
            one_form(self)
        elif self.layout is not named_lines and rng.random() < 0.3:
            self._two_tables()
        else:
            self._with_priority()

    def say(self, what):
        return self.rng.choice(LANGUAGES[what][self.language].split("|"))

    def save(self, folder):
        """Write the files. Gives the path to read, and its options."""
        for name, content in self.files.items():
            text = content if isinstance(content, str) else csv_text(content, self.separator)
            (folder / name).write_text(text, ("utf-8", "utf-8-sig", "utf-16")[self.seed % 3])
        options = {k: folder / v if v in self.files else v for k, v in self.options.items()}
        return folder / next(iter(self.files)), options

    def _workers(self, count):
        pairs = zip(self.rng.sample(GIVEN, count), self.rng.sample(FAMILY, count), strict=True)
        way = self.rng.choice(["{0}", "{0} {1}", "{0} {1}", "s{2}", "{2}"])
        return [way.format(*pair, 20410 + 7 * n) for n, pair in enumerate(pairs)]

    def _firms(self, count):
        ways = [
            TOPICS,
            TOPICS,
            [f"P{n}" for n in range(1, 10)],
            [f"Raum {n}" for n in range(11, 20)],
        ]
        if self.layout in (choices, list_in_cell):
            ways.append([f"{family}, {given}" for family, given in zip(FAMILY, GIVEN, strict=True)])
        return self.rng.sample(self.rng.choice(ways), count)

    def _lists(self, agents, partners):
        most = min(4, len(partners))
        sizes = [most, *(self.rng.randint(1, most) for _ in agents[1:])]
        self.rng.shuffle(sizes)
        lists = {a: self.rng.sample(partners, size) for a, size in zip(agents, sizes, strict=True)}
        if self.layout in (bids, answer_matrix, ticks):
            cuts = {
                a: len(own) if self.layout is ticks else self.rng.randint(0, len(own))
                for a, own in lists.items()
            }
            return {
                a: [t for t in (own[: cuts[a]], own[cuts[a] :]) if t] for a, own in lists.items()
            }
        return {agent: [[name] for name in own] for agent, own in lists.items()}

    def _two_tables(self):
        self.lists["firms"] = self._lists(self.firms, self.workers)
        self.files["w.csv"] = self.dressed(self.layout(self, "workers"))
        self.files["f.csv"] = self.dressed(self.layout(self, "firms"))
        self.options["firm_table"] = "f.csv"
        self._quota_table()

    def _with_priority(self):
        rows, rng = self.layout(self, "workers"), self.rng
        order = rng.sample(self.workers, len(self.workers))
        if isinstance(rows, str) or self.layout in (long, bids, headerless) or rng.random() < 0.2:
            marks = [[name, 90 - 3 * order.index(name)] for name in self.workers]
            self.options |= {
                "priority_score": (mark := self.say("mark")),
                "priority_table": "p.csv",
            }
            extra = {"p.csv": [[self.say("name"), mark], *marks]}
        else:
            extra, rows = {}, self._with_priority_column(rows, order)
        self.files = {"w.txt": rows} if isinstance(rows, str) else {"w.csv": self.dressed(rows)}
        self.files |= extra
        named = {
            firm for tiers in self.lists["workers"].values() for tier in tiers for firm in tier
        }
        if named == set(self.firms) and rng.random() < 0.25:
            self.options["quotas"], self.quotas = 2, dict.fromkeys(self.firms, 2)
        else:
            self._quota_table(may_lack_numbers=True)
        self.lists["firms"] = {
            firm: [[w] for w in order if any(firm in tier for tier in self.lists["workers"][w])]
            for firm in self.firms
        }

    def _with_priority_column(self, rows, order):
        if self.rng.random() < 0.5:
            heading, flag = self.say("mark"), "priority_score"
            cells = {name: 97.5 - 2 * n for n, name in enumerate(order)}
        else:
            heading, flag, way = self.say("time"), "priority_rank", self.say("stamp")
            start = datetime(2026, 9, 26, 8)
            cells = {
                name: (start + timedelta(hours=17 * n)).strftime(way)
                for n, name in enumerate(order)
            }
        self.options[flag] = heading
        return [[row[0], cells.get(row[0], heading), *row[1:]] for row in rows]

    def _quota_table(self, may_lack_numbers=False):
        rng = self.rng
        rows = [[self.say("firm"), self.say("quota")], *map(list, self.quotas.items())]
        if may_lack_numbers and rng.random() < 0.15:
            rows, self.quotas = [row[:1] for row in rows], dict.fromkeys(self.firms, 1)
        elif rng.random() < 0.15:
            rows = rows[1:]
        elif rng.random() < 0.3:
            rows = [
                [*row, self.say("said") if n else self.say("comment")] for n, row in enumerate(rows)
            ]
        elif rng.random() < 0.2 and (total := self.say("total")):
            rows = [[self.say("title")], *rows, [total, sum(self.quotas.values())]]
        self.files["q.csv"], self.options["quotas"] = rows, "q.csv"

    def dressed(self, rows):
        """With other columns, a title and a remark."""
        rng = self.rng
        if self.layout is not headerless:
            rows = self._with_other_columns(rows)
        if rng.random() < 0.3:
            at = rng.randint(2, len(rows))
            rows = [*rows[:at], self.say("remark").split(self.separator), *rows[at:]]
        if rng.random() < 0.3:
            rows = [[self.say("title")], *[[]] * rng.randint(0, 1), *rows]
        return rows

    def _with_other_columns(self, rows):
        rng, way = self.rng, self.say("stamp")
        people = list(dict.fromkeys(row[0] for row in rows))
        facts = {
            "class": lambda n: f"{7 + n % 2}b",
            "age": lambda n: 21 + n % 4,
            "comment": lambda n: self.say("said") * (n % 3 == 1),
            "email": lambda n: f"u{n}@example.org",
            "time": lambda n: datetime(2026, 9, 13 + n % 15, 9, n % 60).strftime(way),
        }
        is_named = "firms" in self.lists
        for what, fact in facts.items():
            heading = self.say(what)
            if rng.random() < 0.3 and heading not in rows[0]:
                is_before = what == "time" or (what == "email" and (self.language < 4 or is_named))
                at = (
                    0
                    if is_before
                    else len(rows[0])
                    if what == "comment" or rng.random() < 0.5
                    else 1
                )
                cells = [
                    heading,
                    *(
                        fact(people.index(row[0]) if row[0] in people else n)
                        for n, row in enumerate(rows[1:])
                    ),
                ]
                rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]
        return rows

    def table(self, side, headings, cells):
        corner = self.say("name" if side == "workers" else "firm")
        return [[corner, *headings], *([a, *cells(tiers)] for a, tiers in self.lists[side].items())]

    def partners(self, side):
        return self.firms if side == "workers" else self.workers


def flat(tiers):
    return [name for tier in tiers for name in tier]


def place(name, tiers, labels=range(1, 9), missing=""):
    return next((labels[n] for n, tier in enumerate(tiers) if name in tier), missing)


def choices(export, side):
    width = max(map(len, export.lists[side].values()))
    numbered = list(map(export.say("choice").format, range(1, 5)))
    headings = export.rng.choice([numbered, export.say("ordinals").split(",")])[:width]
    if export.partners(side)[0].isdecimal():
        export.options["cells"] = "names"

    def cells(tiers):
        again = flat(tiers)[:1] * (export.rng.random() < 0.05)
        return [*flat(tiers), *again, *[""] * width][:width]

    return export.table(side, headings, cells)


def headerless(export, side):
    export.options["cells"] = "names"
    return export.table(side, [], flat)[1:]


def list_in_cell(export, side):
    marks = ["; ", ";", " > "] + [", "] * ("," not in "".join(export.partners(side)))
    mark = export.rng.choice(marks)
    return export.table(side, [export.say("list")], lambda tiers: [mark.join(flat(tiers))])


def ticks(export, side):
    if not (heading := export.say("ticks")):
        export.options["cells"] = "ticks"
    ticked = lambda tiers: [";".join(p for p in export.partners(side) if p in tiers[0])]  # noqa: E731
    return export.table(side, [heading or "Sopivat"], ticked)


def rank_matrix(export, side):
    export.options["cells"] = "ranks"
    partners, missing = export.partners(side), export.rng.choice(["", "", 0, "-"])
    return export.table(side, partners, lambda t: [place(p, t, missing=missing) for p in partners])


def score_matrix(export, side):
    export.options["cells"] = "scores"
    partners = export.partners(side)
    return export.table(side, partners, lambda t: [place(p, t, (9, 7, 4, 2)) for p in partners])


def options_across(export, side):
    partners, question = export.partners(side), export.say("question")
    if export.language == 4:
        export.options["cells"] = "ranks"
    headings = [f"{question} [{name}]" for name in partners]
    return export.table(side, headings, lambda tiers: [place(p, tiers) for p in partners])


def _answers(export):
    *good, bad = export.say("answers").split(",")
    if export.language == 4:
        export.options["scale"] = ",".join(good)
    return good, bad


def answer_matrix(export, side):
    partners, (good, bad) = export.partners(side), _answers(export)
    return export.table(side, partners, lambda t: [place(p, t, good, bad) for p in partners])


def _long(export, side, heading, rows):
    kinds = [export.say("name"), export.say("firm")]
    return [[*kinds[:: 1 if side == "workers" else -1], heading], *rows]


def long(export, side):
    if export.language == 4:
        export.options["cells"] = "ranks"
    lists = export.lists[side].items()
    rows = [[agent, name, place(name, tiers)] for agent, tiers in lists for name in flat(tiers)]
    return _long(export, side, export.say("rank"), rows)


def bids(export, side):
    (good, bad), lists = _answers(export), export.lists[side].items()
    rows = [[a, p, place(p, tiers, good, bad)] for a, tiers in lists for p in export.partners(side)]
    return _long(export, side, export.say("bid"), rows)


def named_lines(export, side):
    mark = export.rng.choice([", ", ",", " > ", " "])
    lines = [f"{agent}: {mark.join(flat(tiers))}" for agent, tiers in export.lists[side].items()]
    if mark == " " and " " in "".join(export.firms):
        return named_lines(export, side)
    lines.insert(export.rng.randrange(len(lines)), export.say("remark") * export.rng.randint(0, 1))
    return "\n".join(lines)


def one_form(export):
    export.lists["firms"] = export._lists(export.firms, export.workers)
    export.quotas = dict.fromkeys(export.firms, 1)
    labels = dict(zip(("firms", "workers"), export.say("roles").split(","), strict=True))
    if export.language == 4:
        export.options["firm_label"] = labels["firms"]
    if export.workers[0].isdecimal():
        export.options["cells"] = "names"
    headings = [f"{label} {n}" for label in labels.values() for n in range(1, 5)]
    rows = [
        [agent, labels[side], *([""] * 4 * (side == "firms") + flat(tiers) + [""] * 8)[:8]]
        for side, lists in export.lists.items()
        for agent, tiers in lists.items()
    ]
    export.rng.shuffle(rows)
    corner = export.say("name").replace("Student", "Name")
    export.files["m.csv"] = export.dressed([[corner, export.say("role"), *headings], *rows])


LAYOUTS = [
    choices,
    choices,
    headerless,
    list_in_cell,
    ticks,
    rank_matrix,
    score_matrix,
    options_across,
    answer_matrix,
    long,
    bids,
    named_lines,
    one_form,
]
