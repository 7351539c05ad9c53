// The two ends: the matching that every firm likes best, and the one that every worker does.
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (k)-[e:FIRM_OPTIMAL|WORKER_OPTIMAL]->(m:Matching)
RETURN CASE type(e) WHEN 'FIRM_OPTIMAL' THEN 'firm-optimal' ELSE 'worker-optimal' END AS matching,
       m.id AS id, m.level AS level, k.fixed_pairs + COUNT { (m)-[:SELECTS]->() } AS pairs,
       m.firm_cost AS firm_cost, m.worker_cost AS worker_cost, m.regret AS regret
ORDER BY matching
