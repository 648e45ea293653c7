# RTS-79 as Haroonabadi and Haghifam use it: hydro at its capacity for the second half of the year,
# and nuclear units inflexible.
name: IEEE RTS-79, second half of the year
units: units-pool.csv
load: {series: load.csv}
backstop: {price: 1000}
