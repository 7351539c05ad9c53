// The agents that have no partner in any stable matching.
// No rows: every agent has a partner in some stable matching
MATCH (a:Firm {market: $market}) WHERE a.stablelattice_key IS NOT NULL
WITH a WHERE NOT (a)<-[:OF_FIRM]-()
RETURN 'firm' AS side, a.name AS agent
ORDER BY a.stablelattice_key
UNION ALL
MATCH (a:Worker {market: $market}) WHERE a.stablelattice_key IS NOT NULL
WITH a WHERE NOT (a)<-[:OF_WORKER]-()
RETURN 'worker' AS side, a.name AS agent
ORDER BY a.stablelattice_key
