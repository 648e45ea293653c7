name: IEEE RTS-79
units: units.csv
load: {series: load.csv}
backstop: {price: 1000}
