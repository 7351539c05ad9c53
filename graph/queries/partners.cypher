// An agent's possible partners, best first, with the share of stable matchings that have each.
// A name that is on both sides gives the rows of both. A share is null if counting gave up.
// $agent (agent): a firm's or a worker's name
// No rows: that agent is unmatched in every stable matching
CALL () {
  MATCH (a:Firm {market: $market, name: $agent}) WHERE a.stablelattice_key IS NOT NULL
  WITH a MATCH (a)<-[:OF_FIRM]-(p:Pair)
  RETURN p, 'firm' AS side, p.worker AS partner, p.firm_rank AS rank, p.worker_rank AS back
  UNION ALL
  MATCH (a:Worker {market: $market, name: $agent}) WHERE a.stablelattice_key IS NOT NULL
  WITH a MATCH (a)<-[:OF_WORKER]-(p:Pair)
  RETURN p, 'worker' AS side, p.firm AS partner, p.worker_rank AS rank, p.firm_rank AS back
}
WITH p, side, partner, rank, back WHERE p.stablelattice_key IS NOT NULL
RETURN side AS side, $agent AS agent, partner AS partner, rank AS rank,
       back AS rank_by_partner, p.fixed AS fixed, p.share AS share
ORDER BY side, rank, p.stablelattice_key
