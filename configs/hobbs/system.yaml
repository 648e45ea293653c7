name: Three buses after Hobbs (synthetic)
units: units.csv
load: {series: load.csv}                  # the demand at a price of 20
network: {buses: buses.csv, lines: lines.csv}
