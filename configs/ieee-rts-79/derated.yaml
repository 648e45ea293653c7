# RTS-79 with a half-capacity state for its three largest units.
name: IEEE RTS-79 with derated states
units: units.csv
unit_states: derated-states.csv
load: {series: load.csv}
backstop: {price: 1000}
