# Llarens (2025), Figures 2 to 4.
units: three-units.csv
load: {series: three-units-load.csv}
backstop: {price: 1500}
