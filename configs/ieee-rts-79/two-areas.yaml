# Two copies of RTS-79 with the same load, joined by a tie of 100 MW that never fails.
name: Two RTS-79 areas
units: two-areas-units.csv
load:
  series: {file: load.csv, columns: {A: load_mw, B: load_mw}, column: [A, B]}
links: two-areas-links.csv
backstop: {price: 1000}
