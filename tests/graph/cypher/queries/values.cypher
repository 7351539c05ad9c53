// Values, nulls and conversions. One query a line.
RETURN 7 / 2, -7 / 2, 7 % -2, -7 % 2, 7 / 2.0, 2 ^ 3 ^ 2, -2 ^ 2, 1 - -1, 2 * 3 % 4, - (1 + 2)
RETURN 1_000, 0x1F, 0o17, 1e3, 1.5E-3, .5, -9223372036854775808, 9223372036854775807
RETURN 2147483647 + 1, 65536 * 65536, size([1]) * 2147483647 * 2, abs(-2147483648)
UNWIND [2147483647, 2147483647, size([1])] AS x RETURN sum(x), avg(x)
RETURN 1.0 / 0.0, 0.0 / 0.0, 1 / -0.0, sqrt(-1), log(0), Infinity, -Inf, NaN, NaN = NaN, isNaN(NaN)
RETURN round(2.5), round(-2.5), round(0.285, 2), round(-1.25, 1), round(1.25, 1, 'DOWN'), round(3), ceil(-0.5), floor(2), sign(-0.1)
RETURN toInteger(2.9), toInteger(-2.9), toInteger('2.9'), toInteger('x'), toInteger(' 1'), toInteger('1e2'), toFloat('1e2'), toFloat(''), toBoolean('TRUE'), toBoolean(0)
RETURN toString(1.0), toString(0.1 + 0.2), toString(1e7), toString(1e-4), toString(12345678.9), 'a' + 1.0, 1 + 'a', 'a' + 1 + 2, 1 + 2 + 'a', 'a' + 1e10
RETURN null = null, null <> 1, null IS NULL, NOT null, null AND false, null OR true, null XOR true, null + 1, null IN [], null IN [1], 1 IN [null, 1], 2 IN [null, 1], 1 IN null
RETURN [1, null] = [1, null], [1, null] = [2, null], [1] = [1.0], {a: 1} = {a: 1.0}, {a: null} = {a: null}, [1, 2] < [1, 3], [1] < [1, 0], [[1]] IN [[[1]]], [1] IN [1]
RETURN 1 < 2 < 3, 3 > 2 > null, 1 < 'a', 1 = '1', true > false, 'a' < 'B', 1 = 1.0
RETURN CASE null WHEN null THEN 1 ELSE 2 END, CASE 1 WHEN 1.0 THEN 'a' END, CASE WHEN null THEN 1 END, CASE 'ab' WHEN STARTS WITH 'a' THEN 1 END, CASE [1] WHEN [1] THEN 1 END
RETURN [CASE WHEN true THEN 1 END], 1+CASE WHEN true THEN 1 END > 1, [any(x IN [1] WHERE x = 1)], -CASE 1 WHEN 1 THEN 2 END, [COUNT { RETURN 1 }][0]
RETURN [1, 2, 3][-1], [1, 2, 3][5], [1, 2, 3][1..], [1, 2, 3][..-1], [1, 2, 3][2..1], [1, 2, 3][null..], [1][null], [[1, 2]][0][1], [1, 2, 3][-9..9]
RETURN [1] + 2, 0 + [1], [1] + [[2]], [1] + null, [] + [], ['a'] + 'b', [1] || [2], head([]), last([]), tail([]), reverse([1, null]), size([null])
RETURN range(0, 10, 5), range(3, 1), range(3, 1, -1), range(0, 0), [x IN range(1, 5) WHERE x % 2 = 1 | x ^ 2], [x IN null | x], [x IN [1, null] WHERE x > 0], [x IN [1]]
RETURN all(x IN [] WHERE false), any(x IN [] WHERE true), all(x IN [1, null] WHERE x = 1), single(x IN [1, null] WHERE x = 1), none(x IN null WHERE true)
RETURN reduce(s = 0, x IN null | s + x), reduce(s = [], x IN [1, 2] | [x] + s), reduce(s = {n: 0}, x IN [1, 2] | {n: s.n + x}), reduce(a = 0, x IN [1, 2] | reduce(b = a, y IN [x, x] | b + y))
RETURN {a: {b: [1, {c: 2}]}}.a.b[1].c, {a: 1}['b'], {`a b`: 1}.`a b`, {}, keys({a: null}), isEmpty({}), $options['name'], {end: 1, null: 2}.end
WITH {a: 1, b: 2} AS m, 3 AS c RETURN m {.a, .z, c, d: m {.b}}, {inner: m {.*}}
RETURN 'a\tb', "it's", 'say \'x\'', '\u00e9', '\uD83C\uDF93', size('🎓'), character_length('🎓'), reverse('a🎓'), substring('🎓ab', 1), left('🎓a', 1), toUpper('ß'), '//' + '/*'
RETURN split('a,,b,', ','), split('', ','), split('a.b', '.'), replace('aaa', 'aa', 'b'), replace('ab', '', '-'), substring('abc', 5), left('abc', 9), right('abc', 0), trim('\t a \n')
RETURN trim(BOTH 'x' FROM 'xax'), trim(TRAILING FROM ' a '), ltrim('xxa', 'x'), rtrim('axy', 'yx'), btrim('xax', 'x')
RETURN 'ab' STARTS WITH '', 'ab' ENDS WITH null, 'ab' =~ 'a', 'AB' =~ '(?i)ab', null =~ 'a', 'a' CONTAINS 'A'
RETURN 1 IS :: INTEGER, 1 IS :: FLOAT, null IS :: STRING, null IS :: STRING NOT NULL, [1] IS :: LIST<INTEGER>, 'a' IS NOT :: INTEGER | FLOAT, valueType(1.0), valueType(null)
RETURN coalesce(null, null), coalesce(null, 1, 1 / 0), nullIf(1, 1.0), nullIf([1, null], [1, null]), toStringOrNull([1]), toIntegerList(['1', 'x', 2.5])
UNWIND [1, 'a', null, true, 2.5, [1], {a: 1}, [], 'B', false] AS x RETURN x ORDER BY x
UNWIND [1, 'a', null, true, 2.5, [1]] AS x RETURN min(x), max(x), count(x), collect(x)
UNWIND [1, '1', 1, null, null, [1], [1.0], 'null'] AS x RETURN DISTINCT x
UNWIND [{a: 1, b: 2}, {b: 2, a: 1}, {a: null}, {a: null}] AS x RETURN x, count(*)
UNWIND [{a: 2}, {a: 10}, {a: 1}] AS x RETURN x ORDER BY x
UNWIND [[2, 'b'], [10, 'a'], [2, 'a'], [null]] AS x RETURN min(x), max(x)
UNWIND [1, 'a', 2.5, null, [1]] AS x RETURN x =~ '.*', x STARTS WITH '1', [y IN x | y], tail(x)
UNWIND [3, 1, 2] AS x RETURN -x AS x ORDER BY x
UNWIND [3, 1, 2] AS x RETURN -x AS x ORDER BY -x
UNWIND [3, 1, 2] AS x WITH x ORDER BY x DESC SKIP 1 WITH collect(x) AS xs RETURN xs
UNWIND [[1, 2], [], null, 3] AS xs UNWIND xs AS x RETURN x
UNWIND [1, 2] AS x RETURN sum(x), sum(x * 1.0), avg(x), sum(null), count(null), collect(null), max(null), stDev(1)
UNWIND [1, 1, 2] AS x RETURN DISTINCT count(*) AS n, x > 0 AS positive, avg(DISTINCT x), stDev(DISTINCT x)
UNWIND [1, 2] AS x RETURN 1 AS one, $n AS n, count(*)
UNWIND [] AS x RETURN 1 AS one, count(*)
UNWIND [] AS x RETURN $n + count(*)
RETURN 1 AS x UNION RETURN '1' AS x UNION RETURN 1 AS x UNION RETURN null AS x UNION RETURN 'null' AS x
CALL () { RETURN 1 AS x UNION RETURN '1' AS x } RETURN count(*)
CALL () { UNWIND [1, 2] AS x RETURN * } RETURN x
WITH 1 AS a CALL (a) { UNWIND [1, 2] AS x RETURN * } RETURN *
WITH 1 AS a CALL { WITH 2 AS a RETURN a AS b } RETURN a, b
WITH 1 AS a CALL { WITH * RETURN a + 1 AS b } RETURN a, b
WITH 1 AS a RETURN COLLECT { UNWIND [1, 1] AS x WITH DISTINCT x RETURN x + a }, EXISTS { UNWIND [] AS x RETURN count(*) }, COLLECT { RETURN null }
RETURN 1 + 1, 'a', [ 1,2 ], (3), $n, - 1, NULL
WITH 1 AS x RETURN (x), x AS y, `x` + 1
RETURN date('2020-01-31') + duration('P1M'), date('2020-01-02').year, duration.between(date('2020-01-01'), date('2020-03-01')).months
MATCH (m:Matching) RETURN m.market[0..2]
MATCH (m:Matching) RETURN m.market + m.cycles, m.market + (m.id > 1)
MATCH (m:Matching)-[r:COVERS]->()-[r]->() RETURN count(*)
UNWIND [{b: 1}, 1, {a: 10}, null, {a: 2, b: 0}, [0], {a: 9}, {}] AS x RETURN x ORDER BY x DESC
UNWIND ['a', '(?i)A', '(?x) a # c', '\\Qa', null, '', '^a$', 'b|a'] AS p RETURN p, 'a' =~ p
RETURN toBoolean(' true '), toBooleanOrNull('\tFALSE\n'), toBooleanList([' true', 1]), toInteger('٣'), toInteger('1\n'), toInteger('\u00a01'), toInteger('é'), toFloatList([' 1']), toIntegerList([' 1'])
MATCH (f:Firm) WITH f, f.quota AS `f.quota`, 5 AS `1`, 7 AS `'a'` RETURN 1 AS one, `1`, 'a' AS a, `'a'`, count(*)
RETURN 1.0 / 0, 1 / 0.0, vector.similarity.cosine([1, 0], [0, 1]), round(vector.similarity.euclidean([1, 2], [4, 6]), 6)
