// Each supervisor's load: its limit, how many workers it has, and its firms.
// No rows: the market has no supervisors
MATCH (s:Supervisor {market: $market}) WHERE s.stablelattice_key IS NOT NULL
OPTIONAL MATCH (s)-[:SUPERVISES]->(f:Firm)
WITH s, f ORDER BY f.stablelattice_key
WITH s, collect(f.name) AS firms
RETURN s.name AS supervisor, s.quota AS quota, s.filled AS filled, firms AS firms
ORDER BY s.stablelattice_key
