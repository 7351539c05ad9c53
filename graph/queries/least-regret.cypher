// The matchings whose worst rank, on either side, is least.
// Not complete: this is the least regret of all, but other matchings that reach it are missing here
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, collect(m) AS stored, min(m.regret) AS least
UNWIND [m IN stored WHERE m.regret = least] AS m
WITH k, m, least
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
