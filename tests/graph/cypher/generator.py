"""Seeded read queries over our schema, each with one right answer.

A scope maps each variable to its type: one of the grammar's, a label or an edge's type. Every part
of a query draws from a seed of its own, so a part can be cut to its simplest and the rest stays.
"""

import functools
import random
import re
from dataclasses import dataclass

from graph.model import schema
from tests.graph.cypher import grammar

_KINDS = {
    "integer": "int",
    "float": "float",
    "string": "str",
    "boolean": "bool",
    "list of integers": "ints",
}
_OF_THE_MARKET = ("name", "count", "complete", "firms", "cycles", "tie_break", "has_ties")
_PROPERTIES = {
    each.label: [
        p
        for p in (*each.properties, schema.COMMON[0])
        if p.kind in _KINDS and (each is not schema.MARKET or p.name in _OF_THE_MARKET)
    ]
    for each in schema.NODES
} | {each.name: list(each.properties) for each in schema.EDGES}
_LABELS = sorted({node.label for each in schema.EDGES for node in (each.start, each.end)})
_TYPES = sorted({each.name for each in schema.EDGES})
_FAMILIES = {"node": [*_LABELS, "node"], "edge": [*_TYPES, "edge"]}
_ELEMENTS = {"ints": "int", "bag": "int", "strs": "str", "nodes": "node", "edges": "edge"}
_SORTABLE = ("int", "float", "str", "bool", "ints", "strs")
_COLUMNS = (*_SORTABLE, "int", "int", "int", "str", "bool", "bag", "map", "nodes", "edges")
_ORDERS = {"Matching": "COVERS", "Cycle": "PRECEDES"}
_MANY = 60
_RARE = ("Market", "Supervisor")
_WANTED = {
    "Matching": ["id: 0", "id: 3", "level: 2", "cycles: [0]", "id: $n", "id: 1.0"],
    "Cycle": ["id: 0", "id: 1", "size: 2"],
    "Pair": ["fixed: false", "firm: 'f1'", "firm_rank: 2", "worker_tier: 1"],
    "Firm": ["name: 'f1'", "quota: 1", "name: 'north'"],
    "Worker": ["name: 'w2'", "filled: 1", "name: 'ana'"],
}
_SLOT = re.compile(r"@(!?)(\w+)(?::(ints|bag|strs|nodes|edges))?")
_NAMES = ("a", "b", "m", "n", "p", "x", "cost", "`my var`", "end", "count", "é")


@dataclass(frozen=True)
class Query:
    """If `ordered`, the order of its rows is part of the answer. `parts` can each be cut."""

    text: str
    ordered: bool
    parts: tuple = ()


def generate(seed, cuts=frozenset()):
    writer = _Writer(seed, cuts)
    text = writer.statement()
    return Query(text, writer.ordered, tuple(writer.parts))


class _UnfitError(Exception):
    """The form needs a kind of variable that is not in scope."""


def _part(write):
    @functools.wraps(write)
    def with_own_seed(self, *arguments, **options):
        outer, was_cut, seed = self.random, self.is_cut, self.random.getrandbits(48)
        self.random, self.is_cut = random.Random(seed), was_cut or seed in self.cuts
        self.parts.append(seed)
        try:
            return write(self, *arguments, **options)
        finally:
            self.random, self.is_cut = outer, was_cut

    return with_own_seed


class _Writer:
    def __init__(self, seed, cuts):
        self.random, self.cuts, self.is_cut = random.Random(seed), cuts, False
        self.parts, self.ordered, self.names = [], False, set()
        self.quantifies = self.random.random() < 0.4
        """Whether it repeats edges by quantifiers or by `*`. Neo4j does not mix the two."""
        self.rows = 1
        """About how many there are by now. A query stops growing at `_MANY`."""

    def pick(self, options):
        return self.random.choice(list(options))

    def chance(self, share):
        return self.random.random() < share and not self.is_cut

    def declare(self, scope, kind):
        name = self.pick(_NAMES)
        if name in self.names or kind == "bag":
            name = f"{'bag' if kind == 'bag' else kind[0].lower()}{len(self.names)}"
        self.names.add(name)
        scope[name] = kind
        return name

    def among(self, scope, kind):
        return [name for name, its in scope.items() if its in _FAMILIES.get(kind, [kind])]

    # Expressions

    @_part
    def value(self, kind, scope, depth):
        if depth > 0 and kind in grammar.FORMS and self.chance(0.8):
            return self.one_of(grammar.FORMS[kind], scope, depth - 1)
        known = self.among(scope, kind) * 2 + [
            f"{name}.{each.name}"
            for name, its in scope.items()
            for each in _PROPERTIES.get(its, ())
            if _KINDS[each.kind] == kind
        ]
        if known and (kind not in grammar.LEAVES or self.random.random() < 0.7):
            return self.pick(known)
        if kind not in grammar.LEAVES:
            raise _UnfitError
        return self.pick(grammar.LEAVES[kind])

    def one_of(self, forms, scope, depth):
        for _ in range(30):
            rows = self.rows
            try:
                return self.filled(self.pick(forms), dict(scope), depth)
            except _UnfitError:
                continue
            finally:
                self.rows = rows
        raise _UnfitError

    def filled(self, form, scope, depth):
        def fill(slot):
            is_operand, kind, listed = slot.groups()
            if kind in special:
                return special[kind]()
            if kind == "each":
                items = self.value(listed, scope, depth)
                return f"{self.declare(scope, _ELEMENTS[listed])} IN {items}"
            text = self.value(kind, scope, depth)
            return f"({text})" if is_operand and not _is_operand(text) else text

        special = {
            "last": lambda: list(scope)[-1],
            "pattern": lambda: self.pattern(scope, depth),
            "simple": lambda: self.pattern(scope, depth, simple=True),
            "test": lambda: self.pattern(dict(scope), depth, simple=True, anonymous=True),
            "where": lambda: self.where(scope, depth),
            "body": lambda: self.clauses(scope, depth, self.pick((1, 2)), dict(scope)),
            "labels": lambda: self.labels(self.pick(_LABELS), _LABELS, within=False),
            "types": lambda: self.pick(_TYPES),
        }
        return _SLOT.sub(fill, form)

    @_part
    def where(self, scope, depth, share=0.5):
        if not self.chance(share):
            return ""
        form = self.pick(("@bool", "@bool", "@bool OR @bool", "@bool OR NOT @bool"))
        return f"WHERE {self.filled(form, scope, min(depth + 1, self.pick((1, 1, 2, 3))))}"

    # Patterns

    def labels(self, name, others, within=True):
        other = self.pick(each for each in others if each != name)
        forms = [f"({name}|{other})", f"!{other}", f"{name}&!{other}", "%", f"`{name}`"]
        forms += [f"{name}|{other}", f"{other}|{name}"] * within
        return self.pick(forms) if self.chance(0.12) else name

    @_part
    def element(self, kind, scope, depth, anonymous, labelled=0.6):
        """What stands within a node's or an edge's brackets."""
        earlier = dict(scope)
        name = "" if anonymous or self.random.random() < 0.25 else self.declare(scope, kind)
        text = name
        if kind in _TYPES or (kind in _LABELS and self.random.random() < labelled):
            text += ":" + self.labels(kind, _LABELS if kind in _LABELS else _TYPES)
        numbers = [p.name for p in _PROPERTIES.get(kind, ()) if p.kind == "integer"]
        if labelled > 0.6 and kind != "Supervisor" and self.chance(0.45):
            wanted = [self.pick(("market: 'xor-4'", "market: $market"))]
            wanted += [self.pick(_WANTED[kind])] if kind in ("Matching", "Cycle") else []
            text += f" {{{', '.join(wanted[: self.pick((1, 2))])}}}"
        elif kind in _WANTED and self.chance(0.04):
            text += f" {{{self.pick(_WANTED[kind])}}}"
        elif numbers and self.chance(0.02):
            text += f" {{{self.pick(numbers)}: {self.value('int', earlier, min(depth, 1))}}}"
        elif name and self.chance(0.04):
            text += f" WHERE {self.value('bool', scope, min(depth, 1))}"
        return text

    def start(self, scope, depth, anonymous):
        """A pattern's first node, and its label."""
        known = self.among(scope, "node")
        if known and (anonymous or self.rows * 10 > _MANY or self.random.random() < 0.85):
            name = self.pick(known)
            return f"({name})", scope[name]
        if anonymous:
            raise _UnfitError
        self.rows *= 10
        label = self.pick([*_LABELS, *["Matching", "Matching", "Cycle", "Pair"] * 3])
        return f"({self.element(label, scope, depth, False, labelled=0.95)})", label

    @_part
    def pattern(self, scope, depth, simple=False, anonymous=False):
        """A `simple` one has an edge and no quantifier, as those within expressions must."""
        text, label = self.start(scope, depth, anonymous)
        least = int(simple or text[1:-1] in scope)
        hops = self.pick((0, 0, 1, 1, 1, 1, 2, 2, 3)) * (not self.is_cut)
        may_repeat = not (simple and self.quantifies)
        for hop in range(max(least, hops)):
            if hop >= least and self.rows > _MANY:
                break
            self.rows *= 2
            link, label = self.link(label, scope, depth, anonymous, may_repeat)
            same = self.among(scope, label) if label in _LABELS else []
            if same and self.chance(0.3 if anonymous else 0.04) and not self.quantifies:
                text += f"{link}({self.pick(same)})"
            else:
                text += f"{link}({self.element(label, scope, depth, anonymous)})"
        if not anonymous and self.chance(0.2):
            return f"{self.declare(scope, 'path')} = {text}"
        return text

    @_part
    def link(self, label, scope, depth, anonymous, may_repeat):
        """An edge or a repetition from a node with this label, and the label at its other end."""
        ways = [(e.name, "-[{}]->", e.start.label, e.end.label) for e in schema.EDGES]
        ways += [(kind, "<-[{}]-", end, start) for kind, _, start, end in ways]
        ways = [way for way in ways if label in (way[2], "node")]
        kind, arrow, _, end = self.pick(ways + [way for way in ways if way[3] not in _RARE] * 5)
        if label == "node" and self.random.random() < 0.8:
            self.rows *= 3
            return self.pick(("--", "-->", "<--")), "node"
        is_order = kind in _ORDERS.values()
        if self.chance(0.1):
            arrow, is_order = "-[{}]-", False
        if may_repeat and self.chance(0.5 if is_order else 0.1):
            return self.repetition(kind, arrow, is_order, scope, depth, anonymous), end
        if self.chance(0.06):
            self.rows *= 3
            return arrow.replace("[{}]", ""), "node"
        return arrow.format(self.element(kind, scope, depth, anonymous or self.chance(0.4))), end

    def repetition(self, kind, arrow, is_order, scope, depth, anonymous):
        inner = {}
        self.rows *= 3
        if not self.quantifies:
            name = self.declare(scope, "edges") if not anonymous and self.chance(0.3) else ""
            length = self.pick(grammar.LENGTHS if is_order else grammar.SHORT_LENGTHS)
            wanted = " {cycle: 1}" if kind == "COVERS" and self.chance(0.05) else ""
            return arrow.format(f"{name}:{kind}{length}{wanted}")
        quantifier = self.pick(grammar.QUANTIFIERS if is_order else grammar.SHORT_QUANTIFIERS)
        text = arrow.format(self.element(kind, inner, 0, self.chance(0.3)))
        if self.chance(0.5):
            label = next((each for each in _ORDERS if _ORDERS[each] == kind), "node")
            first, second = (f"({self.element(label, inner, 0, False)})" for _ in range(2))
            text = f"{first}{text}{second}"
            if self.chance(0.3):
                again = self.among(inner, "node") if self.chance(0.3) else []
                third = self.pick(again) if again else self.element(label, inner, 0, False)
                text += f"{(arrow if is_order else '-[{}]-').format(f':{kind}')}({third})"
            text = f" ({text} {self.where(inner, min(depth, 1), 0.4)}){quantifier} "
        else:
            text += quantifier
        scope |= {name: "edges" if its in _TYPES else "nodes" for name, its in inner.items()}
        return text

    def shortest(self, scope, depth):
        kind, label = self.pick(grammar.SELECTORS), self.pick(_ORDERS)
        selector = self.pick(s for s in grammar.SELECTORS[kind] if s.isupper() == self.quantifies)
        ends = [self.declare(scope, label) for _ in range(2)]
        wanted = ("", " {market: $market, id: 0}", " {market: $market, id: 3}", " {id: 1}")
        a, b = (f"({name}:{label}{self.pick(wanted)})" for name in ends)
        arrow = self.pick(("-[{}]->", "-[{}]->", "<-[{}]-", "-[{}]-"))
        self.rows *= 30
        if self.quantifies:
            link = arrow.format(f":{_ORDERS[label]}") + self.pick(("+", "*", "{1,3}", "{2,4}"))
            path = self.declare(scope, kind)
            return f"MATCH {path} = {selector} {a}{link}{b} {self.where(scope, depth, 0.3)}"
        edges = self.declare(scope, "edges") if kind == "path" and self.chance(0.3) else ""
        link = arrow.format(f"{edges}:{_ORDERS[label]}{self.pick(('*', '*..3', '*0..'))}")
        path = self.declare(scope, kind)
        test = self.pick(
            ("", "", f"WHERE length({path}) > 1", f"WHERE none(v IN nodes({path}) WHERE v.id = 2)")
        )
        ends_differ = f"MATCH {a}, {b} WHERE {ends[0]} <> {ends[1]}"
        found = f"{path} = {selector}(({ends[0]}){link}({ends[1]}))"
        return f"{ends_differ} {self.pick(('', '', 'OPTIONAL '))}MATCH {found} {test}"

    # Clauses. Each changes `scope` to what it leaves; `kept` are the variables that no WITH drops.

    def clauses(self, scope, depth, count, kept):
        first = self.unwind if self.chance(0.12) else self.match
        written = [first(scope, depth, kept)]
        for _ in range(count - 1):
            written.append(self.clause(scope, depth, kept))
        return " ".join(filter(None, written))

    @_part
    def clause(self, scope, depth, kept):
        if self.is_cut:
            return ""
        if self.rows > 3 * _MANY:
            return self.with_(scope, depth, kept)
        kinds = [self.match] * 4 + [self.optional] * 3 + [self.with_] * 5 + [self.unwind] * 2
        return self.pick(kinds + [self.call] * 2 * (depth > 0))(scope, depth, kept)

    @_part
    def match(self, scope, depth, kept):
        if self.rows < 3 and self.chance(0.06):
            return self.shortest(scope, depth)
        text = self.pattern(scope, depth)
        if self.rows < _MANY and not re.search(r"[*+]|\{[\d,]", text) and self.chance(0.2):
            text += f", {self.pattern(scope, depth, simple=self.chance(0.7))}"
        return f"MATCH {text} {self.where(scope, depth, 0.35)}".strip()

    def optional(self, scope, depth, kept):
        return f"OPTIONAL MATCH {self.pattern(scope, depth)} {self.where(scope, depth)}".strip()

    @_part
    def unwind(self, scope, depth, kept):
        kind, items = self.typed(_ELEMENTS, scope, min(depth, 1))
        self.rows *= 2
        return f"UNWIND {items} AS {self.declare(scope, _ELEMENTS[kind])}"

    def typed(self, kinds, scope, depth):
        while True:
            kind = self.pick(kinds)
            try:
                return kind, self.value(kind, scope, depth)
            except _UnfitError:
                continue

    def with_(self, scope, depth, kept):
        body, _ = self.projection(scope, depth, kept, is_return=False)
        return f"WITH {body} {self.where(scope, depth, 0.2)}".strip()

    def call(self, scope, depth, kept):
        imported = {name: kind for name, kind in scope.items() if self.random.random() < 0.7}
        listed, style = ", ".join(imported), self.pick(("scope", "scope", "star", "with"))
        if style == "star":
            listed, imported = "*", dict(scope)
        opening = f"WITH {listed} " if style == "with" and imported else ""
        body, columns = self.query(
            imported, depth - 1, {} if style == "with" else imported, opening
        )
        scope |= columns
        head = "CALL" if style == "with" else f"CALL ({listed})"
        return f"{'OPTIONAL ' * self.chance(0.15)}{head} {{ {body} }}"

    @_part
    def query(self, outer, depth, kept, opening=""):
        """A query or a union for a CALL, and its columns, which are all new."""
        if self.chance(0.25):
            return self.union(outer, depth, kept, opening)
        scope = dict(outer)
        clauses = self.clauses(scope, depth, self.pick((1, 1, 2)), kept)
        body, _ = self.projection(scope, depth, {}, is_return=True, renaming=True)
        return f"{opening}{clauses} RETURN {body}", scope

    def union(self, outer, depth, kept, opening=""):
        columns, branches, rows = {}, [], self.rows
        for _ in range(self.pick((1, 2))):
            self.declare(columns, self.pick(_SORTABLE))
        for _ in range(self.pick((2, 2, 3))):
            scope, self.rows = dict(outer), rows
            clauses = self.clauses(scope, depth, 1, kept)
            items = [f"{self.value(kind, scope, 1)} AS {name}" for name, kind in columns.items()]
            self.random.shuffle(items)
            branches.append(f"{opening}{clauses} RETURN {', '.join(items)}")
        return self.pick((" UNION ", " UNION ALL ")).join(branches), columns

    @_part
    def projection(self, scope, depth, kept, is_return, renaming=False):
        """What follows WITH or RETURN, and whether that puts the rows in one order."""
        groups, distinct = self.chance(0.35), self.chance(0.15)
        unlike = ("bag", "shortest") if groups or distinct else ("shortest",)
        passed = [name for name, kind in scope.items() if kind not in unlike and name not in kept]
        is_whole = passed == [name for name in scope if is_return or name not in kept]
        is_star = is_whole and scope and not renaming and self.chance(0.12)
        share = 0.25 if is_return or groups else 0.7
        passed = [name for name in passed if is_star or self.random.random() < share]
        columns = {} if renaming else {name: scope[name] for name in passed}
        items = ["*"] if is_star else list(columns)
        items += [f"{name} AS {self.declare(columns, scope[name])}" for name in passed if renaming]
        kinds = [kind for kind in _COLUMNS if kind not in unlike]
        values = [
            self.typed(kinds, scope, self.pick((0, depth))) for _ in range(self.pick((0, 1, 2)))
        ]
        for _ in range(self.pick((1, 1, 2)) * groups):
            kind = self.pick(["int"] * 5 + list(grammar.AGGREGATES))
            values.append(
                (kind, self.one_of(grammar.AGGREGATES[kind], scope, self.pick((0, 0, 1))))
            )
        sort_keys = {}
        for kind, text in values or ([] if items else [self.typed(["int"], scope, depth)]):
            is_bare = is_return and not renaming and kind != "bag" and self.chance(0.15)
            if is_bare and re.fullmatch(r"[\w.]+\.\w+|\w+\(.*", text) and text not in items:
                items.append(text)
                columns[text] = "unnamed"
                continue
            name = self.declare(columns, kind)
            items.append(f"{text} AS {name}")
            if re.fullmatch(r"[a-z]\w*\.\w+|count\(\*\)", text) and self.chance(0.5):
                sort_keys[name] = text
        hidden = kept | columns if groups or distinct else scope | columns
        ending, is_total = self.ending(columns, sort_keys, hidden, depth)
        scope.clear()
        scope |= kept | columns
        return f"{'DISTINCT ' * distinct}{', '.join(items)} {ending}".strip(), is_total

    @_part
    def ending(self, columns, sort_keys, scope, depth):
        """Rows are only cut off once they are sorted by every column."""
        if not self.chance(0.55):
            return "", False
        keys = [self.typed(("int", "str", "bool"), scope, min(depth, 1))[1]] * self.chance(0.3)
        keys = [key for key in keys if re.search(r"\w\.[a-z]", key) and "$" not in key]
        for name, kind in columns.items():
            if kind in _SORTABLE:
                keys.append(sort_keys.get(name, name))
            elif kind in _FAMILIES["node"]:
                keys += [f"{name}.market", f"{name}.{schema.KEY}"]
        if not keys:
            return "", False
        text = "ORDER BY " + ", ".join(key + self.pick(("", "", " DESC", " ASC")) for key in keys)
        is_total = all(kind in (*_SORTABLE, *_FAMILIES["node"]) for kind in columns.values())
        if is_total and self.chance(0.12):
            text += f" {self.pick(('SKIP 1', 'SKIP $n', 'OFFSET 1'))}"
        if is_total and self.chance(0.5):
            text += f" LIMIT {self.pick(('1', '3', '5', '$n', '2 + 2', '20'))}"
        return text, is_total

    def statement(self):
        if self.chance(0.06):
            return self.union({}, 1, {})[0]
        scope, depth = {}, self.pick((1, 1, 2))
        clauses = self.clauses(scope, depth, self.pick((1, 1, 1, 2, 2, 2, 3, 3, 4)), {})
        body, self.ordered = self.projection(scope, depth, {}, is_return=True)
        return f"{clauses} RETURN {body}"


def _is_operand(text):
    while (flat := re.sub(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}|'[^']*'", "", text)) != text:
        text = flat
    return re.fullmatch(r"[\w.$]*", text)
