# A made-up round: 40 students, 8 projects and 40 seats.
name: projects
sides: {firms: projects, workers: students}
tables:
  firms:   {quotas: projects.csv, priority_score: Year}
  workers: {file: responses.csv}
