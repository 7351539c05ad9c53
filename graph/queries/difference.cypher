// What differs between two matchings: the pairs that only one of them has.
// $a (matching): one matching's id
// $b (matching): the other's id
// No rows: the two matchings are the same
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
  AND m.id IN [$a, $b] AND $a <> $b
UNWIND [(m)-[:SELECTS]->(own) | own] AS p
WITH p, collect(m.id) AS holders WHERE size(holders) = 1
RETURN p.firm AS firm, p.worker AS worker, holders[0] AS only_in,
       p.firm_rank AS firm_rank, p.worker_rank AS worker_rank
ORDER BY p.stablelattice_key
