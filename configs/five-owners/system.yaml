name: Five owners (synthetic)
units: units.csv
load: {series: ../ieee-rts-79/load.csv, scale: 3.6}
backstop: {price: 1000}
