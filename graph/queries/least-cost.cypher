// The egalitarian matchings: those with the least sum of both sides' ranks.
// Not complete: this is the least cost of all, but other matchings that reach it are missing here
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, collect(m) AS stored, min(m.firm_cost + m.worker_cost) AS least
UNWIND [m IN stored WHERE m.firm_cost + m.worker_cost = least] AS m
WITH k, m, least
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, least AS total_cost, k.complete AS complete
ORDER BY level, id
