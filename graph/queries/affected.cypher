// Who is affected by the choice of matching, and whom each has at the two ends.
// Partners that an agent has in every stable matching are left out: see `partners`.
// No rows: nobody is affected: the market has one stable matching
MATCH (k:Market {market: $market}) WHERE k.stablelattice_key IS NOT NULL
MATCH (p:Pair {market: $market}) WHERE p.stablelattice_key IS NOT NULL AND NOT p.fixed
WITH k, collect(p) AS varying
UNWIND [[p IN varying | [p, 'any']],
        [(k)-[:FIRM_OPTIMAL]->()-[:SELECTS]->(p) | [p, 'top']],
        [(k)-[:WORKER_OPTIMAL]->()-[:SELECTS]->(p) | [p, 'bottom']]] AS group
UNWIND group AS entry
WITH entry[0] AS p, collect(entry[1]) AS places
UNWIND [(p)-[:OF_FIRM]->(a) | ['firm', a, p.worker, p.firm_rank]] +
       [(p)-[:OF_WORKER]->(a) | ['worker', a, p.firm, p.worker_rank]] AS view
WITH view[0] AS side, view[1] AS a, view[2] AS partner, view[3] AS rank, places,
     p.stablelattice_key AS key
ORDER BY rank, key
WITH side, a,
     collect(CASE WHEN 'top' IN places THEN partner END) AS firm_optimal,
     collect(CASE WHEN 'bottom' IN places THEN partner END) AS worker_optimal,
     collect(CASE WHEN places = ['any'] THEN partner END) AS only_between
RETURN side AS side, a.name AS agent, firm_optimal AS firm_optimal,
       worker_optimal AS worker_optimal, only_between AS only_between
ORDER BY a.stablelattice_key
