// The stable matchings that have a given pair.
// $firm (firm): the firm's name
// $worker (worker): the worker's name
// Not complete: other matchings may have the pair too; `partners` tells their share
// No rows: no stable matching has that pair; the command `explain` tells why
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (w:Worker {market: $market, name: $worker}) WHERE w.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, w, collect(m) AS stored
WITH k, stored, [(w)<-[:OF_WORKER]-(p:Pair {firm: $firm}) | p.fixed] = [true] AS fixed,
     [(w)<-[:OF_WORKER]-(:Pair {firm: $firm})<-[:SELECTS]-(holder) | holder] AS holders
UNWIND CASE WHEN fixed THEN stored ELSE holders END AS m
WITH k, m
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
