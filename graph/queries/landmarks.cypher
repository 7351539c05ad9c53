// The best matching for each objective, as kept for a market that is not complete.
// No rows: the market is complete, so it has no landmarks; see `least-cost` and `least-regret`
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH m, coalesce(m.best_for, []) AS proved
UNWIND proved + coalesce(m.best_found_for, []) AS objective
RETURN objective AS objective, objective IN proved AS proved, m.id AS id, m.level AS level,
       m.firm_cost AS firm_cost, m.worker_cost AS worker_cost, m.regret AS regret
ORDER BY objective
