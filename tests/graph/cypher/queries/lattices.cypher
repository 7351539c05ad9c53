// Questions about stored markets, as users ask them. One query a line.
MATCH (k:Market) RETURN k.name, k.count, k.complete ORDER BY k.name
MATCH (n) RETURN labels(n)[0] AS label, count(*) AS n ORDER BY n DESC, label
MATCH ()-[r]->() RETURN type(r), count(*) ORDER BY type(r)
MATCH (a)-[r]->(b) RETURN DISTINCT labels(a), type(r), labels(b)
MATCH (n:Matching) RETURN count(n)
MATCH (:Matching)-[:SELECTS]->(:Pair) RETURN count(*)
MATCH (m:Matching {market: $market}) RETURN m.id, m.firm_cost + m.worker_cost AS total ORDER BY total, m.id LIMIT 3
MATCH (m:Matching {market: $market}) RETURN m.id ORDER BY abs(m.firm_cost - m.worker_cost), m.id LIMIT 1
MATCH (m:Matching {market: $market}) WITH min(m.regret) AS least MATCH (x:Matching {market: $market, regret: least}) RETURN x.id ORDER BY x.id
MATCH (m:Matching {market: $market}) WITH m ORDER BY m.id WITH m.level AS level, collect(m.id) AS ids RETURN level, ids, size(ids) AS width ORDER BY width DESC, level
MATCH (m:Matching {market: $market}) WHERE NOT (m)-[:COVERS]->() RETURN m
MATCH (m:Matching {market: $market}) WHERE NOT ()-[:COVERS]->(m) RETURN m {.id, .level}
MATCH (m:Matching {market: $market}) WHERE COUNT { (m)-[:COVERS]->() }=1 AND COUNT { (m)<-[:COVERS]-() }>0 RETURN m.id
MATCH (m:Matching {market: $market}) RETURN m.id, m.id > 0 AND COUNT{(m)-[:COVERS]->()}>1 AS forks
MATCH (a:Matching {market: $market}) WHERE NOT EXISTS { MATCH (b:Matching {market: a.market}) WHERE b.firm_cost <= a.firm_cost AND b.worker_cost < a.worker_cost } RETURN a.id
MATCH (a:Matching {market: $market}), (b:Matching {market: $market}) WHERE a.id < b.id AND a.firm_cost = b.firm_cost RETURN a.id, b.id
MATCH (a:Matching {market: $market}), (b:Matching {market: $market}) WHERE a.id < b.id AND NOT (a)-[:COVERS*]->(b) AND NOT (b)-[:COVERS*]->(a) RETURN a.id, b.id
MATCH (a:Matching {market: $market, id: 1}), (b:Matching {market: $market}) WHERE all(c IN a.cycles WHERE c IN b.cycles) RETURN b.id ORDER BY b.id
MATCH (a:Matching {market: $market, id: 1})-[:COVERS*0..]->(x)<-[:COVERS*0..]-(b:Matching {market: $market, id: 2}) RETURN x.id ORDER BY x.level, x.id LIMIT 1
MATCH (a:Matching {market: $market, id: 0})-[:COVERS*]->(x) RETURN count(DISTINCT x)
MATCH (a:Matching {market: $market, id: 0})-[:COVERS*]-(x) RETURN DISTINCT x.id
MATCH (a:Matching {market: $market, id: 4})-[:COVERS*1..3]-(x) RETURN DISTINCT x.id
MATCH (a:Matching {market: $market})-[:COVERS*]->(x) RETURN a.id, count(DISTINCT x) AS below, count(*) AS chains ORDER BY a.id
MATCH (k:Market {name: $market})-[:FIRM_OPTIMAL]->(top), (k)-[:WORKER_OPTIMAL]->(bottom), p = (top)-[:COVERS*]->(bottom) RETURN count(p) AS chains, max(length(p)) AS height
MATCH (k:Market {name: $market})-[:FIRM_OPTIMAL]->(top), (k)-[:WORKER_OPTIMAL]->(bottom) MATCH p = allShortestPaths((top)-[:COVERS*]->(bottom)) RETURN [r IN relationships(p) | r.cycle] AS order
MATCH p = (:Market {name: $market})-[:FIRM_OPTIMAL]->()-[:COVERS*2]->(m) RETURN [n IN nodes(p)[1..] | n.id] AS ids
MATCH p = (a:Matching)-[rs:COVERS*]->(b:Matching {market: $market, id: 3}) RETURN [r IN rs | r.cycle] AS cycles, [n IN nodes(p) | n.id] AS ids
MATCH (k:Market)-[e:FIRM_OPTIMAL|WORKER_OPTIMAL]->(m) RETURN k.name, type(e) AS end, m.firm_cost, m.worker_cost ORDER BY k.name, end
MATCH (m:Matching {market: $market, id: 3})-[:SELECTS]->(p) RETURN p.firm AS firm, p.worker AS worker UNION MATCH (p:Pair {market: 'tied', fixed: true}) RETURN p.firm AS firm, p.worker AS worker
CALL { MATCH (f:Firm) RETURN f.name AS name, 'firm' AS side UNION ALL MATCH (w:Worker) RETURN w.name AS name, 'worker' AS side } RETURN side, count(name) AS agents ORDER BY side
MATCH (a:Matching {market: $market, id: 0})-[:SELECTS]->(p)<-[:SELECTS]-(b) RETURN b.id, count(p) AS shared ORDER BY shared DESC, b.id
MATCH (a:Matching {market: $market, id: 1})-[:SELECTS]->(p), (b:Matching {market: $market, id: 2}) WHERE NOT (b)-[:SELECTS]->(p) RETURN p.firm + '-' + p.worker AS pair ORDER BY pair
MATCH (w:Worker) WHERE NOT (w)<-[:OF_WORKER]-() RETURN w.name
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p:Pair) RETURN w.name, count(p) AS partners ORDER BY partners, w.name
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p) WITH w, count(p) AS n WHERE n <> 1 RETURN w.name, n
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p) WITH w, p WHERE p IS NULL RETURN w.name
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p:Pair {fixed: true}) OPTIONAL MATCH (p)-[:OF_FIRM]->(f) RETURN w.name, coalesce(f.name, 'it depends') AS firm
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p:Pair {fixed: true}) RETURN w.name, [(p)-[:OF_FIRM]->(f) | f.name] AS firms, COUNT { (p)-->() } AS n, EXISTS { (p)-->() } AS e, exists((p)-->()) AS old
MATCH (w:Worker) OPTIONAL MATCH (w)<-[:OF_WORKER]-(p:Pair {fixed: true}) WITH w, p WHERE NOT (p)-[:OF_FIRM]->() RETURN w.name
MATCH (f:Firm)<-[:OF_FIRM]-(p:Pair)-[:OF_WORKER]->(w:Worker) WITH f, w, p ORDER BY p.firm_rank RETURN f.name AS firm, collect(w.name) AS workers ORDER BY firm
MATCH (f:Firm)<-[:OF_FIRM]-(p) WITH f, p ORDER BY p.firm_rank RETURN f.name, collect(p.worker)[0] AS best, collect(p.worker)[-1] AS worst, collect(p {.worker, .share})[..2] AS top
MATCH (f:Firm) CALL (f) { MATCH (f)<-[:OF_FIRM]-(p) RETURN p.worker AS best ORDER BY p.firm_rank LIMIT 1 } RETURN f.name, best
MATCH (f:Firm) CALL { WITH f MATCH (f)<-[:OF_FIRM]-(p) RETURN avg(p.firm_rank) AS mean, count(*) AS n } RETURN f.name, mean, n
MATCH (f:Firm) OPTIONAL CALL (f) { MATCH (f)<-[:OF_FIRM]-(p {fixed: true}) RETURN p } RETURN f.name, p.worker, p IS NULL
MATCH (f:Firm) CALL (f) { MATCH (f)<-[:OF_FIRM]-(p) WITH count(p) AS n RETURN f.name + ':' + n AS line } RETURN line
MATCH (f:Firm) WHERE f.filled < f.quota RETURN f.name, f.quota - f.filled AS empty
MATCH (f:Firm) RETURN f.market, sum(f.quota) AS seats, sum(f.filled) AS filled, 100 * sum(f.filled) / sum(f.quota) AS percent
MATCH (f:Firm) RETURN f.name, f.submitted IS NOT NULL AS tied, toFloat(f.applicants) / f.quota AS pressure ORDER BY pressure DESC, f.name
MATCH (f:Firm) RETURN f.name, f.submitted ORDER BY f.submitted DESC, f.name
MATCH (p:Pair) RETURN p.worker_tier AS tier, count(*) AS pairs, round(100.0 * sum(p.share), 1) AS weight ORDER BY tier
MATCH (p:Pair) RETURN CASE WHEN p.share = 1 THEN 'always' WHEN p.share >= 0.3 THEN 'often' ELSE 'rarely' END AS how, count(*) ORDER BY count(*) DESC, how
MATCH (p:Pair) RETURN p.market, sum(CASE WHEN p.fixed THEN 1 ELSE 0 END) AS fixed, count(*) - count(CASE WHEN p.fixed THEN 1 END) AS others
MATCH (p:Pair) WITH count(*) AS total MATCH (p:Pair) RETURN p.firm_rank, count(*) * 1.0 / total AS share, total ORDER BY p.firm_rank
MATCH (p:Pair) RETURN min(p.share), max(p.share), avg(p.share), stDev(p.share), percentileCont(p.firm_rank, 0.5), percentileDisc(p.share, 0.9)
MATCH (m:Matching {market: $market}) WHERE m.id < 9 RETURN percentileCont(m.firm_cost, 0.5), percentileCont(m.firm_cost, 0), percentileCont(m.firm_cost, 1), percentileCont(m.firm_cost, 0.3)
MATCH (p:Pair {market: 'nowhere'}) RETURN count(*), sum(p.share), avg(p.share), min(p.share), collect(p), stDev(p.share), stDevP(p.share), percentileCont(p.share, 0.5), percentileDisc(p.share, 0.5)
MATCH (p:Pair) WHERE p.fixed RETURN p.firm, p.worker
MATCH (p:Pair) WHERE (p.fixed) OR p.firm_rank = p.worker_rank = 1 RETURN p.firm, p.worker
MATCH (p:Pair) WITH p, p.fixed AS fixed WHERE (fixed) RETURN p.firm
MATCH (p:Pair) WHERE p.firm IN $names AND p.worker =~ '[a-c].*' RETURN p.firm, p.worker
MATCH (p:Pair) WHERE toLower(p.worker) CONTAINS 'zo' RETURN toUpper(p.worker), size(p.worker)
MATCH (w:Worker) WHERE w.name =~ 'w\\d+' RETURN toInteger(substring(w.name, 1)) AS number ORDER BY number DESC
MATCH (w:Worker) WHERE w.name =~ 'w\d' RETURN count(*)
MATCH (w:Worker {market: 'tied'}) RETURN w.name ORDER BY w.name
MATCH (w:Worker) WHERE w.preference CONTAINS '"north"' RETURN w.name, size(split(w.preference, ',')) AS listed
MATCH (w:Worker)-[r:RANKS {rank: 1}]->(f:Firm) RETURN f.name, count(w) AS firsts ORDER BY firsts DESC, f.name
MATCH (w:Worker)-[a:RANKS]->(f:Firm)-[b:RANKS]->(w) WHERE NOT EXISTS { (f)<-[:OF_FIRM]-(:Pair)-[:OF_WORKER]->(w) } RETURN w.name, f.name, a.rank, b.rank
MATCH (f:Firm)-[:RANKS]->(w) WHERE NOT (w)-[:RANKS]->(f) RETURN f.name, w.name
MATCH (a)-[r:RANKS]->(b) WITH a, r.tier AS tier, collect(b.name) AS bag WHERE size(bag) > 1 RETURN a.name, tier, bag
MATCH (w:Worker)-[:RANKS]-(f:Firm) RETURN w.name, count(*), count(DISTINCT f)
MATCH (a:Worker {name: 'ana'})-[:RANKS*1..2]->(x) RETURN DISTINCT x.name
MATCH p = (a:Worker {name: 'ana'})-[:RANKS*..4]->(a) RETURN [n IN nodes(p) | n.name] AS names
MATCH (w:Worker {name: 'ana'}) ((:Worker)-[r:RANKS]->(f:Firm)-[s:RANKS]->(:Worker) WHERE r.rank = 1){1,2} (v) RETURN [x IN f | x.name] AS via, [x IN s | x.rank] AS ranks, v.name
MATCH (s:Supervisor)-[:SUPERVISES]->(f) OPTIONAL MATCH (f)<-[:OF_FIRM]-(p) RETURN s.name, s.quota, collect(f.name) AS bag, count(p) AS pairs
MATCH (a:Firm|Worker) WHERE a.quota > 1 OR a.filled = 0 RETURN labels(a), a.name
MATCH (a) WHERE a:Firm OR a:Worker RETURN a:Firm AS firm, count(*)
MATCH (a:!Pair&!Matching {market: 'tied'}) RETURN count(a)
MATCH (a IS Cycle)-[r IS BREAKS]->(p) RETURN count(*)
MATCH (c:Cycle {market: $market}) RETURN c.id, [(c)-[:BREAKS]->(p) | p.firm + p.worker] AS bag1, [(c)-[:FORMS]->(p) | [p.firm, p.worker]] AS bag2
MATCH (c:Cycle {market: $market})-[b:BREAKS]->(old), (c)-[f:FORMS]->(new) WHERE old.worker = new.worker RETURN c.id, old.worker, old.firm, new.firm, old.worker_rank - new.worker_rank AS gain
MATCH (c:Cycle)-[:FORMS]->(p)<-[:BREAKS]-(d:Cycle) RETURN DISTINCT c.id, d.id, EXISTS { (c)-[:PRECEDES]->(d) } AS direct ORDER BY c.id, d.id
MATCH (c:Cycle {market: $market}) OPTIONAL MATCH (c)<-[:PRECEDES*]-(before) RETURN c.id, count(DISTINCT before) AS needs ORDER BY c.id
MATCH (c:Cycle {market: $market}) OPTIONAL MATCH p = (c)-[:PRECEDES*]->() RETURN c.id, coalesce(max(length(p)), 0) AS depth
MATCH (c:Cycle {market: $market}), (m:Matching {market: $market}) WHERE c.id IN m.cycles RETURN c.id, count(m) AS n ORDER BY n DESC, c.id
MATCH (m:Matching {market: $market}) UNWIND m.cycles AS c RETURN c, count(*) AS n ORDER BY c
MATCH (m:Matching {market: $market}) UNWIND CASE WHEN m.cycles = [] THEN [null] ELSE m.cycles END AS c RETURN m.id, c
MATCH (a:Matching {market: $market})-[r:COVERS]->(b) MATCH (c:Cycle {market: a.market, id: r.cycle}) RETURN a.id, b.id, c.size, b.firm_cost - a.firm_cost AS loss
MATCH (a:Matching {market: $market})-[r:COVERS]->(b) RETURN r.cycle AS cycle, count(*) AS uses, collect(DISTINCT b.firm_cost - a.firm_cost) AS bag
MATCH (a)-[:COVERS]->(b)-[:COVERS]->(d), (a)-[:COVERS]->(c)-[:COVERS]->(d) WHERE b.id < c.id RETURN a.id, b.id, c.id, d.id
MATCH (a)-[:COVERS]->(b), (a)-[:COVERS]->(c) RETURN count(*)
MATCH (a)-[:COVERS]->(b) MATCH (a)-[:COVERS]->(c) RETURN count(*)
MATCH (a)-[r:COVERS]->(b) WITH r ORDER BY a.market, a.id, b.id LIMIT 2 MATCH (x)-[r]-(y) RETURN x.id, y.id
MATCH (a:Matching {market: $market, id: 0})-[rs:COVERS*2]->() WITH rs MATCH (x)-[rs*]->(y) RETURN x.id, y.id
MATCH (m:Matching {market: $market}) WITH collect(m) AS all, max(m.level) AS top UNWIND all AS m WITH m, top WHERE m.level * 2 = top MATCH (m)-[:SELECTS]->(p) RETURN m.id, count(p)
MATCH (m:Matching {market: $market}) WITH m ORDER BY m.firm_cost, m.id WITH collect(m) AS ms UNWIND range(0, size(ms) - 1) AS i RETURN i + 1 AS place, ms[i].id AS id, ms[i]['level'] AS level
MATCH (m:Matching {market: $market}) WITH m ORDER BY m.id WITH collect(m) AS ms WITH head(ms) AS first, last(ms) AS final MATCH p = (first)-[:COVERS*]->(final) RETURN count(p)
MATCH (m:Matching {market: $market}) WITH {node: m, cost: m.firm_cost} AS row WITH row.node AS m, row.cost AS cost MATCH (m)-[:COVERS]->(x) RETURN cost, x.id
MATCH (m:Matching {market: $market}) WITH m ORDER BY m.id DESC RETURN m.id AS id LIMIT 2
MATCH (m:Matching {market: $market}) ORDER BY m.id DESC LIMIT 2 RETURN m.id
MATCH (m:Matching {market: $market}) RETURN m.id AS m ORDER BY m DESC SKIP 1 LIMIT $n
MATCH (m:Matching {market: $market}) RETURN m.id LIMIT 0
MATCH (m:Matching {market: $market}) RETURN m.id ORDER BY m.id LIMIT 9999999999
MATCH (m:Matching {market: $market}) RETURN DISTINCT m.level ORDER BY m.level % 3, -m.level
MATCH (m:Matching {market: $market}) RETURN m.level, count(*) + m.level AS x ORDER BY count(*) + m.level, m.level
MATCH (m:Matching {market: $market}) RETURN m.level AS level, COUNT(*) AS n ORDER BY count(*) DESC, m.level
MATCH (m:Matching {market: $market})-[:SELECTS]->(p) RETURN m {.id, pairs: count(p), worst: max(p.firm_rank)} AS summary, m
MATCH (m:Matching {market: $market})-[:SELECTS]->(p) WITH m, count(p) AS pairs RETURN m {.id, pairs, next: [(m)-[:COVERS]->(x) WHERE x.id = m.id + 1 | x {.id}]}
MATCH (m:Matching {market: $market}) RETURN m.cycles ORDER BY m.cycles DESC
MATCH (m:Matching {market: $market}) WHERE m.cycles RETURN count(*)
MATCH (m:Matching {market: $market}) WHERE m.cycles = [0, 1] OR m.cycles = $ids RETURN m.id
MATCH (m:Matching {market: $market}) WHERE m.id <> 0 AND 10 / m.id > 2 RETURN m.id
MATCH (m:Matching {market: $market}) WHERE m.best_for IS NULL AND NOT m.missing = 1 RETURN count(*)
MATCH (m:Matching {market: $market}) WHERE $nothing IS NULL OR m.id = $nothing RETURN count(*)
MATCH (m:Matching {market: $market, id: '3'}) RETURN count(*)
MATCH (k:Market) WHERE k.count > 5 OR toInteger(k.count) = 2 RETURN k.name
MATCH (m:Matching) WHERE m.market STARTS WITH 'x' AND m.id IN [1, 2.0, '3'] RETURN m.id
MATCH (m:Matching) WHERE m.market = $market AND m.stablelattice_key > 35 RETURN m.id
MATCH (m:Matching {market: $market, stablelattice_key: 35.0}) RETURN m.id
MATCH (m:Matching {market: $market, id: 3}) RETURN *
MATCH (m:Matching {market: $market, id: 3})-[r:COVERS]->(b) RETURN *, r.cycle AS c
MATCH (m:Matching {market: $market, id: 3}) UNWIND keys(m) AS key RETURN key, m[key] AS value ORDER BY key
MATCH (m:Matching {market: $market, id: 3}) RETURN properties(m), m {.*}, m {.*, level: null} AS a, m {id: 0, .*} AS b, keys(m) AS bag
MATCH (m:Matching {market: $market}) WITH m.level AS m, m.id AS level WHERE m > 4 RETURN m, level
MATCH (m:Matching {market: $market}) WITH m AS n MATCH (m:Cycle {market: $market, id: n.id}) RETURN m.id, n.level
MATCH (m:Matching {market: $market, id: 3}) RETURN [m IN m.cycles | m + 1] AS next, m.id
MATCH (a:Matching {market: $market, id: 0})-[:COVERS]->{2,3}(b) RETURN b.id, count(*)
MATCH (a:Matching {market: $market, id: 0}) ((x)-[r:COVERS]->(y) WHERE y.regret <= 3)+ (b) RETURN [n IN x | n.id] AS from, [e IN r | e.cycle] AS cycles, b.id
MATCH p = (a:Matching) ((x)-[r:COVERS]->(y)-[:COVERS]->(z))+ (b:Matching {market: $market, id: 9}) RETURN [n IN nodes(p) | n.id] AS ids, [n IN y | n.id] AS middles
MATCH ((x:Cycle {market: $market})-[:PRECEDES]->(y)){2} RETURN [n IN x + y | n.id] AS ids
MATCH (a:Matching {market: $market, id: 0}) ((x)-[:COVERS]->(y) WHERE y.id <> a.id + 2)* (b) RETURN DISTINCT b.id
MATCH (a:Matching {market: $market, id: 0}) (()-[:COVERS]->()){1,2} (()-[:SELECTS]->()){1} (p) RETURN count(*)
MATCH p = ANY SHORTEST (a:Matching {market: $market, id: 1})-[:COVERS]-+(b:Matching) RETURN b.id, length(p)
MATCH p = ALL SHORTEST (a:Matching {market: $market, id: 0})-[r:COVERS WHERE r.cycle < 4]->+(b) RETURN [n IN nodes(p) | n.id] AS ids
MATCH p = SHORTEST 3 (a:Matching {market: $market, id: 0})-[:COVERS]->+(b {id: 9}) RETURN length(p)
MATCH p = ANY (a:Matching {market: $market, id: 0})-[:COVERS]->+(b)-[:SELECTS]->(q {firm: 'f1'}) RETURN q.worker
MATCH ALL SHORTEST (p = (a:Matching {market: $market, id: 0})-[:COVERS]-+(b {id: 1}) WHERE length(p) > 1) RETURN length(p)
MATCH (f:Firm {name: 'f1'}), (w:Worker {name: 'w2'}), p = shortestPath((f)-[*]-(w)) RETURN length(p)
MATCH (f:Firm {name: 'f1'}), (w:Worker {name: 'ana'}) OPTIONAL MATCH p = shortestPath((f)-[*]-(w)) RETURN p
MATCH (f:Firm {name: 'f1'}), (w:Worker {name: 'w2'}), p = shortestPath((f)-[*]-(w)) WHERE none(r IN relationships(p) WHERE type(r) = 'RANKS') RETURN length(p)
MATCH (a:Matching {market: $market, id: 1}), (b:Matching {market: $market, id: 2}) RETURN length(shortestPath((a)-[:COVERS*]-(b))), size(allShortestPaths((a)-[:COVERS*]-(b))), shortestPath((a)-[:COVERS*]->(b))
MATCH (a:Matching {market: $market}), (b:Matching {market: $market}) WHERE a <> b MATCH p = shortestPath((a)-[:COVERS*]-(b)) RETURN max(length(p)) AS diameter, avg(length(p))
MATCH p = shortestPath((a:Matching {market: $market, id: 0})-[:COVERS*]->(b:Matching {market: $market})) WHERE a <> b RETURN b.id, length(p)
MATCH p = shortestPath((a:Matching {market: $market, id: 0})-[:COVERS*0..]->(b:Matching {market: $market})) RETURN b.id, length(p)
MATCH p = shortestPath((a:Matching {market: $market, id: 0})-[r:COVERS]->(b:Matching {market: $market, id: 1})) RETURN length(p)
MATCH p = (m:Matching {market: $market, id: 0}) RETURN p, length(p), relationships(p)
MATCH p = (m:Matching {market: $market, id: 0})-[:COVERS*1..2]->() UNWIND relationships(p) AS r RETURN DISTINCT startNode(r).id, endNode(r).id
MATCH p = (m:Matching {market: $market, id: 0})-[:COVERS*2]->() UNWIND nodes(p) AS n MATCH (n)-[:SELECTS]->(q {firm: 'f1'}) RETURN n.id, q.worker
MATCH p = (:Cycle {market: $market})-[:PRECEDES]->() MATCH q = (:Cycle {market: $market})-[:PRECEDES]->() WHERE p = q RETURN count(*), count(DISTINCT p)
MATCH (m:Matching {market: $market}) WHERE EXISTS { MATCH (m)-[:SELECTS]->(p) WITH count(p) AS n, max(p.firm_rank) AS worst WHERE worst = m.regret } RETURN m.id
MATCH (m:Matching {market: $market}) WHERE all(name IN ['f0', 'f1'] WHERE EXISTS { (m)-[:SELECTS]->(:Pair {firm: name, firm_rank: 2}) }) RETURN m.id
MATCH (m:Matching {market: $market}) WHERE (m)-[:SELECTS]->(:Pair {firm: 'f1', worker: 'w1'}) XOR (m)-[:SELECTS]->({firm: 'f2', worker: 'w2'}) RETURN m.id
MATCH (m:Matching {market: $market}) RETURN m.id, NOT (m)-[:COVERS]->() AS lowest
MATCH (m:Matching {market: $market}) RETURN m.id, [p = (m)-[:COVERS*1..2]->() | length(p)] AS bag
MATCH (m:Matching {market: $market}) RETURN m.id ORDER BY COUNT { (m)--() } DESC, m.id
MATCH (m:Matching {market: $market}) RETURN sum(COUNT { (m)-[:COVERS]->() }), COUNT { (:Cycle) }, COUNT { MATCH (c:Cycle) RETURN DISTINCT c.market }
UNWIND $ids AS id OPTIONAL MATCH (c:Cycle {market: 'tied', id: id}) RETURN id, c.size
UNWIND [{firm: 'f1', worker: 'w1'}, {firm: 'f1', worker: 'nobody'}] AS row OPTIONAL MATCH (p:Pair {firm: row.firm, worker: row.worker}) RETURN row, p.share
UNWIND ['Firm', 'Cycle'] AS label MATCH (n:$(label)) RETURN label, count(n)
MATCH (:Cycle)-[r:$any(['BREAKS', 'FORMS'])]->() RETURN type(r), count(*)
OPTIONAL MATCH (n:Nobody) RETURN n, n.name, labels(n), n:Firm, n {.name} AS map, keys(n), properties(n)
OPTIONAL MATCH (n:Nobody) MATCH (m:Cycle)-[:PRECEDES*]->(n) RETURN count(*)
MATCH (n:Matching)-[:NOTHING*0..1]->(m) RETURN count(*)
MATCH (n:matching) RETURN count(*)
MATCH (n:COVERS) RETURN count(*)
MATCH ()-[r:Matching]->() RETURN count(*)
MATCH (n:Firm:Worker) RETURN count(*)
MATCH (n:Firm) USING SCAN n:Firm WHERE n.name = 'f1' RETURN n.market
match (M:Matching{market:"xor-4"})-->(m) where M.id=0 return Count( * ), count(distinct m) ;
MATCH (`the firm`:Firm) /* each */ RETURN `the firm`.`name` AS `the name`, [`an x` IN [1] | `an x`] AS ``` ` // all
MATCH (m:Matching) FINISH
CALL db.relationshipTypes() YIELD relationshipType AS type WHERE type STARTS WITH 'OF' RETURN type ORDER BY type
MATCH (a:Matching {market: $market, id: 0}), (b:Matching {market: $market}) WHERE b.id > 0 MATCH p = allShortestPaths((a)-[:COVERS*]-(b)) WHERE all(n IN nodes(p) WHERE n.id <> 1) AND all(r IN relationships(p) WHERE r.cycle < 5) RETURN [n IN nodes(p) | n.id] AS ids
MATCH (m:Matching {market: $market}) RETURN m {.regret, .id} AS row ORDER BY row DESC
UNWIND [1, 1.0, '1', null, true, [1], {a: 1}, 2, 2.5, 2, -0.0, 0.0 / 0.0, 1, 1.0, 3.0, size([1]), 1e0] AS x OPTIONAL MATCH (m:Matching {market: $market, id: x}) RETURN x, m.id
UNWIND range(1, 30) AS i UNWIND [1, 1.0, 0.2, 0.1, 0.3, 0.1 + 0.2, 'x', 0.5] AS x OPTIONAL MATCH (p:Pair {share: x}) RETURN x, count(*), count(p)
MATCH (w:Worker) OPTIONAL MATCH (p:Pair {market: w.market, worker: w.name}) RETURN w.market, w.name, p.firm, p.worker
MATCH (w:Worker) OPTIONAL MATCH (p:Pair) WHERE p.market = w.market AND p.worker = w.name AND p.firm_rank > 1 RETURN w.market, w.name, p.firm
MATCH (w:Worker) OPTIONAL MATCH (p:Pair) WHERE w.name = 'ana' AND p.market = 'tied' RETURN w.market, w.name, p.firm
MATCH (w:Worker) OPTIONAL MATCH (p:Pair {worker: w.name, fixed: true}) OPTIONAL MATCH (f:Firm {market: p.market, name: p.firm}) RETURN w.name, f.name, p IS NULL, COUNT { (p)-->() }
MATCH (a:Matching)-[r:COVERS]->(b) MATCH (c:Cycle {market: a.market, id: r.cycle}) RETURN a.market, c.id, count(*)
MATCH (w:Worker)-[a:RANKS]->(f) WHERE NOT (f)-[:RANKS]->(w) RETURN w.name, f.name
MATCH (w:Worker)-[a:RANKS]->(f) MATCH p = (f)-[b:RANKS]->(w) RETURN p
