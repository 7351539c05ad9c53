// The matchings from the join of two down to their meet.
// If one of the two is above the other, these are the matchings between them, both included.
// Each has the cycles that both have, and none that neither has. Without aggregate demand the
// query walks COVERS instead: to the join and the meet, and from there to what lies between.
// $a (matching): one matching's id
// $b (matching): the other's id
// Not complete: the other matchings of the interval are missing here
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (a:Matching {market: $market, id: $a}) WHERE a.stablelattice_key IS NOT NULL
MATCH (b:Matching {market: $market, id: $b}) WHERE b.stablelattice_key IS NOT NULL
WITH k, [c IN a.cycles WHERE c IN b.cycles] AS both, a.cycles + b.cycles AS either,
     CASE WHEN k.aggregate_demand THEN [] ELSE [a, b] END AS starts
CALL (starts) {
  UNWIND starts AS start
  CALL (start) { MATCH (start)<-[:COVERS*0..]-(x) RETURN DISTINCT x }
  WITH x, count(*) AS times WHERE times = 2
  WITH x AS top ORDER BY top.id DESC LIMIT 1
  CALL (top) { MATCH (top)-[:COVERS*0..]->(x) RETURN DISTINCT x.id AS id }
  RETURN collect(id) AS below_join
}
CALL (starts) {
  UNWIND starts AS start
  CALL (start) { MATCH (start)-[:COVERS*0..]->(x) RETURN DISTINCT x }
  WITH x, count(*) AS times WHERE times = 2
  WITH x AS bottom ORDER BY bottom.id LIMIT 1
  CALL (bottom) { MATCH (bottom)<-[:COVERS*0..]-(x) RETURN DISTINCT x.id AS id }
  RETURN collect(id) AS above_meet
}
WITH k, both, either, [id IN below_join WHERE id IN above_meet] AS walked
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, both, either, walked, collect(m) AS stored
UNWIND [m IN stored WHERE CASE WHEN NOT k.aggregate_demand THEN m.id IN walked
        ELSE all(c IN both WHERE c IN m.cycles) AND all(c IN m.cycles WHERE c IN either) END] AS m
WITH k, m
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
