// The matchings one step above and one step below a matching, in the firms' order.
// $id (matching): the matching's id
// Not complete: no matching has its neighbours; `cycles` has the order that gives them
// No rows: the market has one stable matching
MATCH (here:Matching {market: $market, id: $id}) WHERE here.stablelattice_key IS NOT NULL
MATCH (here)-[e:COVERS]-(m:Matching)
RETURN CASE WHEN m.id < here.id THEN 'above' ELSE 'below' END AS direction, m.id AS id,
       e.cycle AS cycle, m.firm_cost AS firm_cost, m.worker_cost AS worker_cost, m.regret AS regret
ORDER BY id
