// Each cycle: the pairs it breaks and forms, what it adds to each side's cost, and what it follows.
// Without aggregate demand: there are no cycles; `neighbours` and `difference` show the steps
// No rows: there are no cycles: the market has one stable matching
MATCH (c:Cycle {market: $market}) WHERE c.stablelattice_key IS NOT NULL
OPTIONAL MATCH (earlier:Cycle)-[:PRECEDES]->(c)
WITH c, earlier.id AS earlier_id ORDER BY earlier_id
WITH c, collect(earlier_id) AS follows
MATCH (c)-[e:BREAKS|FORMS]->(p:Pair)
WITH c, follows, p, e.position AS position, CASE type(e) WHEN 'FORMS' THEN 1 ELSE -1 END AS sign
ORDER BY position
RETURN c.id AS cycle, follows AS follows,
       sum(sign * p.firm_rank) AS firm_change, sum(sign * p.worker_rank) AS worker_change,
       collect(CASE WHEN sign < 0 THEN [p.firm, p.worker] END) AS breaks,
       collect(CASE WHEN sign > 0 THEN [p.firm, p.worker] END) AS forms
ORDER BY cycle
