// The stable matchings that do not have a given pair.
// $firm (firm): the firm's name
// $worker (worker): the worker's name
// Not complete: other matchings may lack the pair too; `partners` tells their share
// No rows: every stable matching has that pair
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (w:Worker {market: $market, name: $worker}) WHERE w.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, w, collect(m) AS stored
WITH k, stored, [(w)<-[:OF_WORKER]-(p:Pair {firm: $firm}) | p.fixed] = [true] AS fixed,
     [(w)<-[:OF_WORKER]-(:Pair {firm: $firm})<-[:SELECTS]-(holder) | holder] AS holders
WHERE NOT fixed
UNWIND stored + holders AS m
WITH k, m
WITH k, m, count(*) AS times WHERE times = 1
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
