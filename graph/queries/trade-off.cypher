// The firms' cost against the workers': each point, how many matchings lie there, and the first.
// A point is `efficient` if no other is as cheap for both sides and cheaper for one.
// Not complete: other points are missing here, and may beat those marked efficient
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (m:Matching {market: $market}) WHERE m.stablelattice_key IS NOT NULL
WITH k.complete AS complete, m.firm_cost AS firm_cost, m.worker_cost AS worker_cost,
     count(*) AS matchings, min(m.id) AS id
WITH complete, firm_cost, min(worker_cost) AS least, collect([worker_cost, matchings, id]) AS points
ORDER BY firm_cost
WITH complete, collect(firm_cost) AS firm_costs, collect(least) AS leasts, collect(points) AS groups
UNWIND range(0, size(groups) - 1) AS i
WITH complete, firm_costs[i] AS firm_cost, leasts[i] AS least, groups[i] AS points,
     all(other IN leasts[0..i] WHERE other > leasts[i]) AS unbeaten
UNWIND points AS point
WITH complete, firm_cost, point, unbeaten AND point[0] = least AS efficient
RETURN firm_cost AS firm_cost, point[0] AS worker_cost, point[1] AS matchings, point[2] AS id,
       efficient AS efficient, complete AS complete
ORDER BY firm_cost, worker_cost
