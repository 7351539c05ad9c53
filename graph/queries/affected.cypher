// Who is affected by the choice of matching, and whom each has at the two ends.
// Partners that an agent has in every stable matching are left out: see `partners`.
// No rows: nobody is affected: the market has one stable matching
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (k)-[:FIRM_OPTIMAL]->(top:Matching), (k)-[:WORKER_OPTIMAL]->(bottom:Matching)
OPTIONAL MATCH (top)-[:SELECTS]->(p:Pair)
WITH bottom, collect(p.stablelattice_key) AS at_top
OPTIONAL MATCH (bottom)-[:SELECTS]->(p:Pair)
WITH at_top, collect(p.stablelattice_key) AS at_bottom
MATCH (p:Pair {market: $market}) WHERE p.stablelattice_key IS NOT NULL AND NOT p.fixed
WITH p, p.stablelattice_key IN at_top AS first, p.stablelattice_key IN at_bottom AS last
MATCH (p)-[e:OF_FIRM|OF_WORKER]->(a)
WITH a, type(e) = 'OF_FIRM' AS is_firm, p, first, last
WITH a, is_firm, first, last, p.stablelattice_key AS place,
     CASE WHEN is_firm THEN p.worker ELSE p.firm END AS partner,
     CASE WHEN is_firm THEN p.firm_rank ELSE p.worker_rank END AS rank
ORDER BY rank, place
WITH a, is_firm,
     collect(CASE WHEN first THEN partner END) AS firm_optimal,
     collect(CASE WHEN last THEN partner END) AS worker_optimal,
     collect(CASE WHEN NOT (first OR last) THEN partner END) AS only_between
RETURN CASE WHEN is_firm THEN 'firm' ELSE 'worker' END AS side, a.name AS agent,
       firm_optimal AS firm_optimal, worker_optimal AS worker_optimal, only_between AS only_between
ORDER BY a.stablelattice_key
