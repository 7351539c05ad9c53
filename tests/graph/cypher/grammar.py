"""The forms of the generated queries' expressions, by the type of their value.

In a form, `@int` is any expression of that type, and `@!int` one that can stand as an operand.
`@each:ints` is `x IN` such a list, `@pattern` a pattern and `@body` some clauses; their variables
can be used in the rest of the form. `@test` is a pattern with no new variables, `@where` is a WHERE
or nothing, and `@last` is the variable that was bound last.

Every form has one right answer. So a list in no promised order is a `bag`, which is only counted,
searched or unwound; floats that depend on the order of a sum are rounded; and a path that is just
one of the shortest is only measured.
"""


def _forms(text):
    return [
        form.strip() for line in text.splitlines() for form in line.split(" ; ") if form.strip()
    ]


PARAMETERS = {
    "market": "xor-4",
    "n": 2,
    "half": 0.5,
    "ids": [0, 2, 3],
    "names": ["f1", "ana", "north"],
    "yes": True,
    "nothing": None,
    "options": {"id": 1, "name": "bo"},
}

LEAVES = {
    "int": _forms("0 ; 1 ; 1 ; 2 ; 2 ; 3 ; 4 ; 7 ; 10 ; -1 ; $n ; $options.id ; 0x2"),
    "float": _forms("0.5 ; 0.25 ; 1.0 ; 2.5 ; -1.5 ; .75 ; 1e1 ; $half ; 0.2"),
    "str": _forms(
        r"""'f1' ; 'w2' ; 'ana' ; "north" ; 'xor-4' ; $market ; '' ; '1' ; 'a b' ; 'Zoë' ; 'f'
        'it\'s' ; 'a\\b\n' ; '$n' ; ' x ' ; $options.name ; 'a<b' ; '1.5' ; 'true'
        ' true'"""
    ),
    "bool": _forms("true ; true ; false ; $yes ; TRUE"),
    "ints": _forms("[0, 1] ; [1, 2, 3] ; [0] ; [] ; $ids ; range(0, 3) ; [2, null, 2] ; [3, 1]"),
    "strs": _forms("['f1', 'f2'] ; $names ; ['w0', 'ana', 'bo'] ; ['Pair', 'Cycle']"),
    "bag": ["[1, 2]"],
    "map": _forms("{id: 1, name: 'a'} ; $options"),
}

_ANY_TYPE = """
    CASE WHEN @bool THEN @T ELSE @T END ; CASE WHEN @bool THEN @T END ; coalesce(@T, @T)
    CASE WHEN @bool THEN @T WHEN @bool THEN @T ELSE null END ; (@T)
    CASE @!int WHEN 0 THEN @T WHEN 1, 2 THEN @T ELSE @T END ; coalesce($nothing, @T)
    CASE @!int WHEN > 2 THEN @T WHEN IS NULL THEN @T ELSE @T END ; [@T, @T][@int]
    CASE @!str WHEN @!str THEN @T ELSE @T END ; {a: @T}.a ; head([@T])
"""
_FORMS = {
    "int": """
        @int + @int ; @int - @int ; @!int * @!int ; @int+1 ; -@!int ; @!int / 2 ; @!int % 3
        @!int / (abs(@int) + 1) ; abs(@int) ; sign(@int) ; toInteger(@float) ; toInteger(@str)
        size(@ints) ; size(@ints) ; size(@str) ; size(@bag) ; size(@strs) ; @!ints[0] ; @!ints[-1]
        @!ints[@int] ; head(@ints) ; last(@ints) ; length(@path) ; length(@path) ; length(@shortest)
        size(@nodes) ; size(@edges) ; size(keys(@node)) ; @!map.id ; @!map['id'] ; toInteger(@bool)
        COUNT { @pattern @where } ; COUNT { @pattern } ; COUNT { @body } ; COUNT { @test }
        size([@simple @where | 1]) ; reduce(s = 0, @each:ints | s + @int) ; nullIf(@int, @int)
        reduce(s = @int, @each:bag | s + @last) ; reduce(s = 0, @each:nodes | s + coalesce(@int, 0))
        reduce(s = 0, @each:edges | s + coalesce(@last.cycle, 1)) ; char_length(@str)
        @!nodes[0].id ; last(@nodes).id ; startNode(@edge).id ; endNode(@edge).stablelattice_key
        @node['id'] ; properties(@node).id ; toIntegerOrNull(@str) ; toInteger(round(@float))
        head(COLLECT { MATCH @pattern @where RETURN @int AS v ORDER BY v DESC })
    """,
    "float": """
        @float + @float ; @float - @int ; @!float * @!int ; @!int / 4.0 ; toFloat(@int) ; -@!float
        @!int ^ 2 ; round(@float) ; round(@float, 1) ; round(@float, 1, 'HALF_EVEN') ; floor(@float)
        ceil(@float) ; abs(@float) ; sqrt(abs(@int)) ; @!float % 2 ; toFloat(@str) ; 100.0 * @!float
        round(log(abs(@float) + 1) + log10(abs(@int) + 1) + exp(sign(@int)), 6)
        toFloatOrNull(@str)
        round(sin(@float) + cos(@int) + tan(@float) + atan(@int) + atan2(@float, 2) + e(), 6)
        round(degrees(@float) + radians(@int) + haversin(@float) + pi() + cot(abs(@int) + 1), 6)
        round(asin(sign(@int)) + acos(sign(@float)), 6) ; head(toFloatList(@ints))
        round(@!float / nullIf(@int, 0), 6)
    """,
    "str": """
        @str + @str ; @str + @!int ; @!str || @!str ; toString(@int) ; toString(@bool) ; trim(@str)
        toUpper(@str) ; toLower(@str) ; upper(@str) ; lower(@str) ; ltrim(@str) ; rtrim(@str)
        btrim(@str) ; trim(LEADING 'f' FROM @str) ; left(@str, 1) ; right(@str, 2) ; reverse(@str)
        substring(@str, 1) ; substring(@str, 0, 2) ; replace(@str, 'f', @str) ; type(@edge)
        labels(@node)[0] ; head(labels(@node)) ; @!strs[0] ; last(@strs) ; toStringOrNull(@int)
        reduce(s = '', @each:strs | s + @last + ',') ; @!map.name ; valueType(@int) ; type(@edge)
        toString(abs(@float)) ; nullIf(@str, @str)
    """,
    "bool": """
        @int = @int ; @int <> @int ; @int < @int ; @int <= @int ; @int > @int ; @int >= @int
        @int >= @int ; @int <> @int ; @int>1 ; @int<3 ; @int < @int <= @int ; @float > @float
        @float <= @int ; @int = @float ; @str = @str ; @str <> @str ; @str < @str ; @int = @str
        @bool AND @bool ; @bool OR @bool ; @bool OR @bool ; @bool OR @bool ; @bool XOR @bool
        NOT @bool ; NOT (@bool) ; NOT @!bool ; @!bool = @!bool ; @!bool IS NULL ; @int IS NULL
        @int IS NOT NULL ; @str IS NOT NULL ; @node IS NULL ; @node IS NOT NULL ; @edge IS NULL
        @int IN @ints ; @int IN @ints ; NOT @int IN @ints ; @int IN @bag ; @str IN @strs
        @ints = @ints ; @ints <> @ints ; @ints < @ints ; @node = @node ; @node <> @node
        @edge <> @edge ; @node IN @nodes ; @edge IN @edges ; @map = @map ; @path IS NOT NULL
        @str STARTS WITH @str ; @str ENDS WITH '1' ; @str CONTAINS @str ; @str =~ '(?i)[a-w].*'
        all(@each:ints WHERE @bool) ; any(@each:ints WHERE @bool) ; none(@each:ints WHERE @bool)
        single(@each:ints WHERE @bool) ; any(@each:bag WHERE @last > @int) ; isEmpty(@ints)
        all(@each:nodes WHERE @bool) ; none(@each:edges WHERE @bool) ; any(@each:strs WHERE @bool)
        all(@each:ints WHERE @last IN @ints) ; isEmpty(@str) ; isEmpty(@bag) ; isNaN(@float)
        EXISTS { @pattern @where } ; EXISTS { @pattern } ; NOT EXISTS { MATCH @pattern @where }
        EXISTS { @body } ; EXISTS { @body RETURN @int AS v } ; exists(@test) ; NOT @test
        @test AND @bool ; @bool OR @test ; CASE WHEN @test THEN @bool ELSE @bool END
        EXISTS { MATCH @test UNION MATCH @test } ; @node:@labels ; NOT @node:@labels ; @edge:@types
        @int IS :: INTEGER NOT NULL ; @str IS NOT :: FLOAT | BOOLEAN ; toBoolean(@str)
        toBooleanOrNull(@int) ; head(toBooleanList(@strs)) ; 'level' IN keys(@node)
        (@node < @node) IS NULL ; (@edge >= @edge) IS NULL ; @str =~ 'f|[nw].*'
    """,
    "ints": """
        @!ints + @!ints ; @!ints + [@int] ; [@int] ; [@int, @int] ; @!ints[1..] ; @!ints[..@int]
        @!ints[@int..-1] ; tail(@ints) ; reverse(@ints) ; range(0, size(coalesce(@ints, [])) - 1)
        range(4, 0, -2) ; [@each:ints WHERE @bool] ; [@each:ints | @int] ; toIntegerList(@strs)
        [@each:ints WHERE (@bool) | @int] ; [@each:nodes | @int] ; [@each:edges | @last.cycle]
        [@each:nodes | @last.id] ; reduce(s = [], @each:ints | s + [@int])
        COLLECT { MATCH @pattern @where RETURN @int AS v ORDER BY v }
        COLLECT { @body RETURN DISTINCT @int AS v ORDER BY v DESC LIMIT 3 }
        COLLECT { UNWIND @bag AS v RETURN v ORDER BY v }
    """,
    "strs": """
        [@str, @str] ; split(@str, '-') ; split(@str, '') ; labels(@node) ; toStringList(@ints)
        [@each:strs WHERE @bool] ; [@each:ints | @str] ; [@each:edges | type(@last)]
        @!strs + @!strs ; COLLECT { MATCH @pattern RETURN @str AS v ORDER BY v }
    """,
    "bag": """
        [@simple | @int] ; [@simple WHERE (@bool) | @int] ; [@each:bag WHERE @last <> @int]
        COLLECT { @body RETURN @int } ; @!bag + @!ints
        COLLECT { MATCH @test RETURN @int AS v UNION RETURN @int AS v }
    """,
    "map": """
        {id: @int, name: @str} ; @node {.id, .name} ; @node {.id, name: @str, more: @ints}
        {id: @int, inner: @node {.market}} ; @node {.*, id: @int} ; properties(@edge)
        @edge {.cycle, id: @int}
    """,
    "nodes": "nodes(@path) ; nodes(@path) ; [@node, @node] ; @!nodes[1..] ; reverse(@nodes)",
    "edges": "relationships(@path) ; relationships(@path) ; [@edge] ; tail(@edges)",
}
_SHARED = ("int", "float", "str", "bool", "ints")
FORMS = {
    kind: _forms(text) * 2
    + (_forms(_ANY_TYPE.replace("@T", f"@{kind}")) if kind in _SHARED else [])
    for kind, text in _FORMS.items()
}

AGGREGATES = {
    "int": _forms("""
        count(*) ; count(*) ; count(*) ; count(@int) ; count(@node) ; count(DISTINCT @node)
        count(DISTINCT @int) ; count(@edge) ; count(DISTINCT @ints) ; sum(@int) ; sum(DISTINCT @int)
        min(@int) ; max(@int) ; max(@int) - min(@int) ; count(*) + 1 ; size(collect(@node))
        size(collect(DISTINCT @str)) ; percentileDisc(@int, 0.5) ; coalesce(max(@int), -1)
        CASE WHEN count(*) > 2 THEN sum(@int) ELSE 0 END ; {n: count(*)}.n ; [min(@int), 0][0]
        reduce(s = 0, v IN collect(@int) | s + v) ; COUNT(DISTINCT @path) ; -count(*)
    """),
    "float": _forms("""
        round(avg(@int), 6) ; round(avg(DISTINCT @float), 6) ; round(sum(@float), 6) ; max(@float)
        round(stDev(@int), 6) ; round(stDevP(@float), 6) ; round(percentileCont(@int, 0.3), 6)
        100.0 * count(@int) / (count(*) + 1) ; percentileCont(@float, 0.5)
    """),
    "str": _forms("min(@str) ; max(@str) ; toString(count(*)) + ' rows'"),
    "bool": _forms("""
        count(*) > 1 ; count(*) > 1 AND min(@int) < 2 ; 1 IN collect(@int) ; max(@int) IS NULL
        all(v IN collect(@int) WHERE v > 0) ; NOT count(@node) = 0 ; max(@bool)
    """),
    "ints": _forms("[min(@int), max(@int)] ; max(@ints) ; range(0, count(*) % 4)"),
    "bag": _forms(
        "collect(@int) ; collect(DISTINCT @int) ; [v IN collect(@int) WHERE v > 0 | v * 2]"
    ),
    "map": _forms("{id: count(*), name: min(@str)}"),
}

LENGTHS = _forms("* ; * ; *0.. ; *1..2 ; *..3 ; *2 ; *0..1 ; *2..3 ; *0")
SHORT_LENGTHS = _forms("*1..2 ; *0..1 ; *2 ; *..2")
QUANTIFIERS = _forms("+ ; * ; {1,2} ; {2} ; {,2} ; {2,}")
SHORT_QUANTIFIERS = _forms("{1,2} ; {0,1} ; {1}")
SELECTORS = {
    "path": _forms("allShortestPaths ; ALL SHORTEST ; SHORTEST 2 GROUPS"),
    "shortest": _forms("shortestPath ; shortestPath ; SHORTEST 1 ; ANY SHORTEST ; SHORTEST 2"),
}
