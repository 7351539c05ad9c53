// All markets side by side: how much the choice of matching matters in each.
// `firms_lose` and `workers_gain` are the changes in cost from the firms' end to the workers'.
// No rows: the store holds no markets
MATCH (k:Market) WHERE k.stablelattice_key IS NOT NULL
RETURN k.name AS market, k.firms AS firms, k.workers AS workers, k.count AS count,
       k.complete AS complete, k.cycles AS cycles, k.affected_firms + k.affected_workers AS affected,
       k.worker_optimal_firm_cost - k.firm_optimal_firm_cost AS firms_lose,
       k.firm_optimal_worker_cost - k.worker_optimal_worker_cost AS workers_gain
ORDER BY market
