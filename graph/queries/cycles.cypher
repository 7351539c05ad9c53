// Each cycle: the pairs it breaks and forms, what it adds to each side's cost, and what it follows.
// Without aggregate demand: there are no cycles; `neighbours` and `difference` show the steps
// No rows: there are no cycles: the market has one stable matching
MATCH (c:Cycle {market: $market}) WHERE c.stablelattice_key IS NOT NULL
MATCH (c)-[e:BREAKS|FORMS]->(p:Pair)
WITH c, p, e.position AS position, CASE type(e) WHEN 'FORMS' THEN 1 ELSE -1 END AS sign
ORDER BY position
WITH c, sum(sign * p.firm_rank) AS firm_change, sum(sign * p.worker_rank) AS worker_change,
     collect(CASE WHEN sign < 0 THEN [p.firm, p.worker] END) AS breaks,
     collect(CASE WHEN sign > 0 THEN [p.firm, p.worker] END) AS forms
RETURN c.id AS cycle, COLLECT { MATCH (c)<-[:PRECEDES]-(x) RETURN x.id ORDER BY x.id } AS follows,
       firm_change AS firm_change, worker_change AS worker_change, breaks AS breaks, forms AS forms
ORDER BY cycle
