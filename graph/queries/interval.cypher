// The matchings from the join of two down to their meet.
// If one of the two is above the other, these are the matchings between them, both included.
// $a (matching): one matching's id
// $b (matching): the other's id
// Not complete: the other matchings of the interval are missing here
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (a:Matching {market: $market, id: $a}) WHERE a.stablelattice_key IS NOT NULL
MATCH (b:Matching {market: $market, id: $b}) WHERE b.stablelattice_key IS NOT NULL
CALL {
  WITH k, a, b
  WITH a.cycles + b.cycles AS either, [c IN a.cycles WHERE c IN b.cycles] AS both
  WHERE k.aggregate_demand
  MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
    AND all(c IN both WHERE c IN m.cycles) AND all(c IN m.cycles WHERE c IN either)
  RETURN m
  UNION ALL
  WITH k, a, b
  WITH a, b WHERE NOT k.aggregate_demand
  MATCH (a)<-[:COVERS*0..]-(m:Matching)
  WITH a, b, collect(DISTINCT m.id) AS above_a
  MATCH (a)-[:COVERS*0..]->(m:Matching)
  WITH b, above_a, collect(DISTINCT m.id) AS below_a
  MATCH (b)<-[:COVERS*0..]-(m:Matching)
  WITH DISTINCT b, above_a, below_a, m
  WITH b, below_a, m AS top WHERE m.id IN above_a
  WITH b, below_a, top ORDER BY top.level DESC LIMIT 1
  MATCH (b)-[:COVERS*0..]->(m:Matching)
  WITH DISTINCT top, below_a, m
  WITH top, m AS bottom WHERE m.id IN below_a
  WITH top, bottom ORDER BY bottom.level LIMIT 1
  MATCH (top)-[:COVERS*0..]->(m:Matching)
  WITH bottom, collect(DISTINCT m.id) AS below_top
  MATCH (bottom)<-[:COVERS*0..]-(m:Matching)
  WITH DISTINCT below_top, m
  WITH m WHERE m.id IN below_top
  RETURN m
}
RETURN m.id AS id, m.level AS level, m.cycles AS cycles, m.firm_cost AS firm_cost,
       m.worker_cost AS worker_cost, m.regret AS regret, k.complete AS complete
ORDER BY level, id
