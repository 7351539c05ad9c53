// The meet: the highest matching that the firms like no more than either of two.
// It has the cycles that either has. Without aggregate demand it is found along COVERS.
// $a (matching): one matching's id
// $b (matching): the other's id
// Not complete: the meet may lack its id and costs here, or without aggregate demand be missing
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (a:Matching {market: $market, id: $a}) WHERE a.stablelattice_key IS NOT NULL
MATCH (b:Matching {market: $market, id: $b}) WHERE b.stablelattice_key IS NOT NULL
CALL {
  WITH k, a, b
  WITH k, a, b WHERE k.aggregate_demand
  WITH [c IN range(0, k.cycles - 1) WHERE c IN a.cycles OR c IN b.cycles] AS cycles
  OPTIONAL MATCH (m:Matching {market: $market})
  WHERE m.stablelattice_key IS NOT NULL AND m.cycles = cycles
  RETURN m, cycles
  UNION ALL
  WITH k, a, b
  WITH a, b WHERE NOT k.aggregate_demand
  MATCH (a)-[:COVERS*0..]->(m:Matching)
  WITH b, collect(DISTINCT m.id) AS from_a
  MATCH (b)-[:COVERS*0..]->(m:Matching)
  WITH DISTINCT m, from_a
  WITH m WHERE m.id IN from_a
  WITH m ORDER BY m.level LIMIT 1
  RETURN m, m.cycles AS cycles
}
RETURN m.id AS id, coalesce(m.level, size(cycles)) AS level, cycles AS cycles,
       m.firm_cost AS firm_cost, m.worker_cost AS worker_cost, m.regret AS regret,
       k.complete AS complete
