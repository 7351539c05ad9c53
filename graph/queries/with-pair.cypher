// The stable matchings that have a given pair.
// $firm (firm): the firm's name
// $worker (worker): the worker's name
// Not complete: other matchings may have the pair too; `partners` tells their share
// No rows: no stable matching has that pair; the command `explain` tells why
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (p:Pair {market: $market, firm: $firm, worker: $worker}) WHERE p.stablelattice_key IS NOT NULL
CALL {
  WITH p
  MATCH (p)<-[:SELECTS]-(m:Matching)
  RETURN m
  UNION ALL
  WITH p
  WITH p WHERE p.fixed
  MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
  RETURN m
}
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
