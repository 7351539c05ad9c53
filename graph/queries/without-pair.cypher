// The stable matchings that do not have a given pair.
// $firm (firm): the firm's name
// $worker (worker): the worker's name
// Not complete: other matchings may lack the pair too; `partners` tells their share
// No rows: every stable matching has that pair
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
OPTIONAL MATCH (p:Pair {market: $market, firm: $firm, worker: $worker})
WHERE p.stablelattice_key IS NOT NULL
WITH k, p WHERE p IS NULL OR NOT p.fixed
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
  AND NOT EXISTS { MATCH (m)-[:SELECTS]->(q:Pair) WHERE q = p }
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
