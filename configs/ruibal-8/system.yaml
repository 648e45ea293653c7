# A twelfth of Ruibal's 96-unit system. See README.md in this folder.
name: Ruibal 8-unit system
units: units.csv
load:
  profile: ../ruibal-96/load.csv
  correlation: ../ruibal-96/correlation.csv
  scale: 0.03125
backstop:
  price: 75
  capacity_mw: 375
