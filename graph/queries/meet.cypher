// The meet: the highest matching that the firms like no more than either of two.
// It has the cycles that either has. Without aggregate demand it is found along COVERS,
// which always leads to a higher id.
// $a (matching): one matching's id
// $b (matching): the other's id
// Not complete: the meet may lack its id and costs here, or without aggregate demand be missing
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (a:Matching {market: $market, id: $a}) WHERE a.stablelattice_key IS NOT NULL
MATCH (b:Matching {market: $market, id: $b}) WHERE b.stablelattice_key IS NOT NULL
WITH k, [c IN range(0, k.cycles - 1) WHERE c IN a.cycles OR c IN b.cycles] AS cycles,
     CASE WHEN k.aggregate_demand THEN [] ELSE [a, b] END AS starts
CALL (starts) {
  UNWIND starts AS start
  CALL (start) { MATCH (start)-[:COVERS*0..]->(x) RETURN DISTINCT x.id AS id }
  WITH id, count(*) AS times WHERE times = 2
  RETURN min(id) AS nearest
}
WITH k, cycles, nearest WHERE k.aggregate_demand OR nearest IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k, cycles, head(collect(
     CASE WHEN m.id = nearest OR (k.aggregate_demand AND m.cycles = cycles) THEN m END)) AS m
RETURN m.id AS id, coalesce(m.level, size(cycles)) AS level, cycles AS cycles,
       m.firm_cost AS firm_cost, m.worker_cost AS worker_cost, m.regret AS regret,
       k.complete AS complete
