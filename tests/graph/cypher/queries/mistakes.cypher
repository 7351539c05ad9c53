// What both stores must reject. One query a line.
MATCH (a:Cycle {market: $market}) ((b)-[:PRECEDES]->(c) WHERE c.id > 2) (d) RETURN a.id, b.id, d.id
MATCH p = shortestPath((a:Matching {market: $market, id: 0})-[:COVERS*]->(b:Matching {market: $market})) RETURN b.id, length(p)
MATCH (m:Matching {market: $market}) RETURN m.id, (m)-[:COVERS]->() AS inner
MATCH (m:Matching {market: $market}) RETURN m.id, size((m)-[:COVERS]->())
RETURN 9223372036854775807 + 1
RETURN 1 / 0
RETURN range(0, ceil(2.5))
RETURN nobody
RETURN $nobody
RETURN nothing(1)
RETURN 1 AS x, 2 AS x
RETURN 1 AS x UNION RETURN 2 AS y
RETURN 1 AS x UNION RETURN 2 AS x UNION ALL RETURN 3 AS x
RETURN 1 LIMIT -1
RETURN 1 LIMIT 1.5
RETURN count(count(*))
MATCH (m:Matching)
MATCH (m:Matching) WITH m.id RETURN 1
MATCH (m:Matching) WITH m.id AS id RETURN m
MATCH (m:Matching) WHERE count(*) > 1 RETURN m
MATCH (m:Matching) WHERE m.id RETURN m
MATCH (m:Matching) WHERE exists(m.id) RETURN m
MATCH (m:Matching) WHERE (m)-[:COVERS]->(x) RETURN m
MATCH (m:Matching) RETURN m.id + count(*)
MATCH (m:Matching) RETURN DISTINCT m.level ORDER BY m.id
MATCH (m:Matching) RETURN m.level, count(*) ORDER BY max(m.id)
MATCH (m:Matching) RETURN sum(m.cycles)
MATCH (m:Matching) RETURN length(m.cycles)
MATCH (m:Matching) RETURN left(m.id, 1)
MATCH (m:Matching) RETURN size(m)
MATCH (m:Matching) RETURN m.id.x
MATCH (m:Matching) RETURN m.market[0]
MATCH (m:Matching)-[m]->() RETURN m
MATCH (m:Matching)-[r:COVERS*]->() RETURN r.cycle
MATCH (m:Matching) WITH collect(m) AS ms MATCH (ms)-->(x) RETURN x
MATCH (m:Matching) WITH m.id AS m MATCH (m)-->(x) RETURN x
MATCH (m:Matching) CALL { RETURN m.id AS id } RETURN id
MATCH (m:Matching) CALL (m) { RETURN m } RETURN 1
RETURN 'a' =~ '('
MATCH (f:Firm) RETURN f.preference['quota']
MATCH (m:Matching {market: $market}) RETURN m.id, 1.0 * m.regret / m.level AS r ORDER BY r DESC, m.id
MATCH (p:Pair) WHERE p.firm != 'f1' RETURN count(*)
