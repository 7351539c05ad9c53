// The firms that have a seat to spare: their quota, and how many seats are empty at each end.
// `filled` is null where it is not the same in every stable matching.
// Format 1: it has no quotas
// No rows: every firm that has a quota fills it in every stable matching
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
WITH [(k)-[:FIRM_OPTIMAL]->()-[:SELECTS]->(p) | p.firm] AS top,
     [(k)-[:WORKER_OPTIMAL]->()-[:SELECTS]->(p) | p.firm] AS bottom
MATCH (f:Firm {market: $market})
WHERE f.stablelattice_key IS NOT NULL AND f.quota > coalesce(f.filled, 0)
WITH f, top, bottom, f.quota - size([(f)<-[:OF_FIRM]-(p) WHERE p.fixed | 1]) AS room
RETURN f.name AS firm, f.quota AS quota, f.filled AS filled,
       room - size([name IN top WHERE name = f.name]) AS empty_firm_optimal,
       room - size([name IN bottom WHERE name = f.name]) AS empty_worker_optimal
ORDER BY f.stablelattice_key
