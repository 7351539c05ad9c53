// The cycles that lead from one matching to another, in an order in which they can be taken.
// Those to undo come first, and lead up to the join. `lost` and `gained` are each step's pairs.
// $a (matching): the id of the matching to start from
// $b (matching): the id of the matching to reach
// Without aggregate demand: there are no cycles; `interval` and `difference` show what lies between
// No rows: the two matchings are the same
MATCH (a:Matching {market: $market, id: $a}) WHERE a.stablelattice_key IS NOT NULL
MATCH (b:Matching {market: $market, id: $b}) WHERE b.stablelattice_key IS NOT NULL
MATCH (c:Cycle {market: $market}) WHERE c.stablelattice_key IS NOT NULL
WITH a, b, collect(c) AS every
WITH a.cycles AS had, b.cycles AS has, every
UNWIND [c IN every WHERE (c.id IN had) <> (c.id IN has) | [c, c.id IN has]] AS step
WITH step[0] AS c, step[1] AS applied
UNWIND [(c)-[e:BREAKS|FORMS]->(p) | [e.position, type(e) = 'FORMS', p.firm, p.worker]] AS change
WITH c.id AS cycle, applied, change[0] AS position, change[1] AS formed, change[2..] AS pair
ORDER BY position
WITH cycle, applied,
     collect(CASE WHEN formed <> applied THEN pair END) AS lost,
     collect(CASE WHEN formed = applied THEN pair END) AS gained
RETURN CASE WHEN applied THEN 'apply' ELSE 'undo' END AS action, cycle AS cycle,
       lost AS lost, gained AS gained
ORDER BY CASE WHEN applied THEN cycle ELSE -1 - cycle END
