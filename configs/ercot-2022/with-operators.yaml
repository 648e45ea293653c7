# The same market, in which each plant's operator of 2019 stands for its owner. See README.md in this folder.
name: ERCOT 2022, with operators
based_on: system.yaml
units:
  join: {file: "${MERITSWEEP_DATA}/ercot-2022/operators_2019.csv", on: plant_id}
  columns: {owner: utility_name}
  defaults: {mttr_h: 50}          # assumed
