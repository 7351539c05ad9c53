// An agent's possible partners, best first, with the share of stable matchings that have each.
// A name that is on both sides gives the rows of both. A share is null if counting gave up.
// $agent (agent): a firm's or a worker's name
// No rows: that agent is unmatched in every stable matching
CALL {
  MATCH (a:Firm {market: $market, name: $agent}) WHERE a.stablelattice_key IS NOT NULL
  MATCH (a)<-[:OF_FIRM]-(p:Pair)
  RETURN 'firm' AS side, p, p.worker AS partner, p.firm_rank AS rank, p.worker_rank AS back
  UNION ALL
  MATCH (a:Worker {market: $market, name: $agent}) WHERE a.stablelattice_key IS NOT NULL
  MATCH (a)<-[:OF_WORKER]-(p:Pair)
  RETURN 'worker' AS side, p, p.firm AS partner, p.worker_rank AS rank, p.firm_rank AS back
}
RETURN side AS side, $agent AS agent, partner AS partner, rank AS rank, back AS rank_by_partner,
       p.fixed AS fixed, p.share AS share
ORDER BY side, rank, p.stablelattice_key
