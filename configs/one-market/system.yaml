name: A synthetic market of two zones
units:
  file: units.csv
  technologies:
    nuclear: {cost_per_mwh: 9, must_run_share: 0.8, flexible: false, min_up_h: 24}
    coal: {fuel: coal, vom_per_mwh: 4, co2_t_per_mwh: 0.95, min_output_mw: 60, min_up_h: 8, start_cost: 9000}
    gas: {fuel: gas, vom_per_mwh: 2.5, co2_t_per_mwh: 0.4, min_output_mw: 20, start_cost: 800}
    oil: {fuel: oil, vom_per_mwh: 6, co2_t_per_mwh: 0.8}
  defaults: {forced_outage_rate: 0.06, mttr_h: 40}
planned_outages: maintenance.csv
availability: availability.csv
load: {series: load.csv}
renewables:
  wind: wind.csv
  solar: solar.csv
fuel_prices: {gas: gas.csv, coal: 2.1, oil: 15}
co2_price: 25
backstop: {price: 3000}
storage: storage.csv
inflow: inflow.csv
links: links.csv
network:
  buses: buses.csv
  lines: lines.csv
  plants: plants.csv
  actual: {wind: wind-actual.csv}
