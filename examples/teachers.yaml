# A made-up district. Schools hire several teachers, and a teacher may work in two schools.
name: teachers
firms:
  north: {quota: 2, ranking: [ana, bo, cy, dee, eli]}
  # At most one of the two who teach music.
  south: {quota: 2, ranking: [bo, ana, dee, cy], caps: [{members: [ana, dee], max: 1}]}
  # One seat is held for a teacher who lives nearby.
  east: {quota: 2, ranking: [cy, dee, ana, bo], reserves: [{members: [bo, cy], seats: 1}]}
  # Two posts, each with its own list.
  west: {slots: [[dee, cy, bo, ana], [cy, dee, ana, bo]]}
  # Sets of teachers, best first.
  annex: {subsets: [[eli, fay], [eli], [fay]]}
workers:
  ana: {quota: 2, ranking: [west, east, south, north]}
  bo: {quota: 2, ranking: [east, west, north, south]}
  cy: {quota: 2, ranking: [south, north, west, east]}
  dee: {quota: 2, ranking: [north, south, east, west]}
  eli: [north, annex]
  fay: [south]
