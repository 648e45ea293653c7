# Ruibal (2006), Tables 7.1 and 7.2. See README.md in this folder.
name: Ruibal 96-unit system
units: units.csv
load:
  profile: load.csv
  correlation: correlation.csv
  scale: 0.375
backstop:
  price: 75
  capacity_mw: 4500
