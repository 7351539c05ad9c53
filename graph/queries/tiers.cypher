// The tiers received: for each side and tier, how many pairs have it at each end.
// Tier 1 is a first choice as submitted. Those with no partner at all are in `unmatched`.
// Format 1: it has no tiers
// No rows: no stable matching has a pair
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL AND k.format_version > 1
CALL (k) {
  MATCH (p:Pair {market: $market}) WHERE p.stablelattice_key IS NOT NULL AND p.fixed
  RETURN p, 1 AS top, 1 AS bottom
  UNION ALL
  MATCH (k)-[:FIRM_OPTIMAL]->()-[:SELECTS]->(p) RETURN p, 1 AS top, 0 AS bottom
  UNION ALL
  MATCH (k)-[:WORKER_OPTIMAL]->()-[:SELECTS]->(p) RETURN p, 0 AS top, 1 AS bottom
}
UNWIND [['worker', p.worker_tier], ['firm', p.firm_tier]] AS view
WITH view[0] AS side, view[1] AS tier, sum(top) AS firm_optimal, sum(bottom) AS worker_optimal
RETURN side AS side, tier AS tier, firm_optimal AS firm_optimal, worker_optimal AS worker_optimal
ORDER BY side DESC, tier
