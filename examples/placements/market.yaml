name: placements
tie_break: name
tables:
  firms:   {file: hosts.csv, cells: scores, quotas: capacities.csv}
  workers: {file: responses.csv, keep: last}
