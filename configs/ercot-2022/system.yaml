# Reads the published data where it lies. README.md in this folder gives the sources and the assumptions.
name: ERCOT 2022
units:
  file: ${MERITSWEEP_DATA}/ercot-2022/generators.csv
  where: {status: OP, technology: [Nuclear, Coal, Gas_CC, Gas_SC, Oil]}
  columns:
    name: [plant_name, generator_id]
    capacity_mw: summer_mw
    heat_rate: gross_heat_rate_mmbtu_mwh
  technologies:
    Nuclear: {cost_per_mwh: 9, must_run_share: 1}
    Coal: {fuel: coal, heat_rate: 10.2, vom_per_mwh: 4.5}
    Gas_CC: {fuel: gas, heat_rate: 7.4, vom_per_mwh: 2.5}
    Gas_SC: {fuel: gas, heat_rate: 11, vom_per_mwh: 4.5}
    Oil: {fuel: oil, heat_rate: 11, vom_per_mwh: 6}
  defaults: {forced_outage_rate: 0.1}
fuel_prices:                      # $/MMBtu
  gas: {file: "${MERITSWEEP_DATA}/ercot-2022/henry_hub_daily.csv", column: Price}
  coal: 2
  oil: 25
load:
  series: {file: "${MERITSWEEP_DATA}/ercot-2022/hourly.csv", column: load_mw, time_zone: America/Chicago}
renewables:
  wind: {file: "${MERITSWEEP_DATA}/ercot-2022/hourly.csv", column: wind_mw}
  solar: {file: "${MERITSWEEP_DATA}/ercot-2022/hourly.csv", column: solar_mw}
  other: {file: "${MERITSWEEP_DATA}/ercot-2022/hourly.csv", column: [hydro_mw, biomass_mw, other_mw]}
observed_price: {file: "${MERITSWEEP_DATA}/ercot-2022/hourly.csv", column: da_hubavg_usd_mwh}
backstop: {price: 5000}
scarcity_curve:
  - {reserve_mw: 7000, adder: 20}
  - {reserve_mw: 6000, adder: 100}
  - {reserve_mw: 5000, adder: 400}
  - {reserve_mw: 4000, adder: 1200}
  - {reserve_mw: 3000, adder: 4700}
