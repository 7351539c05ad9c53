// Demand for each firm, most wanted first: how many workers list it, and how many put it first.
// A worker whose first tier is a tie counts for each firm in it.
// Format 1: it has no quotas and no tiers
// No rows: the market has no firms
MATCH (f:Firm {market: $market}) WHERE f.stablelattice_key IS NOT NULL AND f.applicants IS NOT NULL
RETURN f.name AS firm, f.quota AS quota, f.first_choices AS first_choices,
       f.applicants AS applicants, f.filled AS filled
ORDER BY first_choices DESC, applicants DESC, f.stablelattice_key
