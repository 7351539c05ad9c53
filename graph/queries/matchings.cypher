// Every stable matching, from the firms' end down.
// Not complete: the other matchings are missing here
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
