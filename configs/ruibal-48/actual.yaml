# The same fleet with the load that came about on 20 September 1996 (Ruibal 2006, Table 8.2).
name: Ruibal 48-unit system, actual load
units: units.csv
load:
  series: actual.csv
  scale: 4
backstop:
  price: 75
  capacity_mw: 2250
