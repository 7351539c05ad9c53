// All the pairs of one matching.
// $id (matching): the matching's id
// No rows: that matching has no pairs
MATCH (m:Matching {market: $market, id: $id}) WHERE m.stablelattice_key IS NOT NULL
MATCH (p:Pair {market: $market}) WHERE p.stablelattice_key IS NOT NULL
WITH m, collect(CASE WHEN p.fixed THEN p END) AS fixed_pairs
UNWIND fixed_pairs + [(m)-[:SELECTS]->(own) | own] AS p
WITH p
RETURN p.firm AS firm, p.worker AS worker, p.firm_rank AS firm_rank, p.worker_rank AS worker_rank,
       p.fixed AS fixed
ORDER BY p.stablelattice_key
