// An agent's possible partners, best first, with the share of stable matchings that have each.
// A name that is on both sides gives the rows of both. A share is null if counting gave up.
// $agent (agent): a firm's or a worker's name
// No rows: that agent is unmatched in every stable matching
MATCH (p:Pair {market: $market}) WHERE p.stablelattice_key IS NOT NULL AND $agent IN [p.firm, p.worker]
UNWIND [{side: 'firm', agent: p.firm, partner: p.worker, rank: p.firm_rank, back: p.worker_rank},
        {side: 'worker', agent: p.worker, partner: p.firm, rank: p.worker_rank, back: p.firm_rank}]
       AS view
WITH p, view WHERE view.agent = $agent
RETURN view.side AS side, view.agent AS agent, view.partner AS partner, view.rank AS rank,
       view.back AS rank_by_partner, p.fixed AS fixed, p.share AS share
ORDER BY side, rank, p.stablelattice_key
