name: Synthetic 100-unit fleet
units: units.csv
load: {series: load.csv}
backstop: {price: 4000}
