# The solar capacity of least total cost (Llarens 2025, section 6): operation, lost load, and a yearly cost
# for each added MW. The table `optimum` has the answer for each yearly cost. The system is synthetic.
title: Solar capacity of least total cost
system: ../configs/synthetic-100/year.yaml
models: [production_cost]
set:
  solar_capacity_mw: 500
sweep:
  added_solar_mw: {from: 0, to: 10000, step: 250}
  solar_cost_per_mw_year: [50000, 70000, 90000]
tables: [production_cost]
minimise: {columns: [production_total_cost], by: [solar_cost_per_mw_year]}
figures:
  - name: solar-total-cost
    title: Total cost against solar capacity
    x: added_solar_mw
    y: production_total_cost
    y_label: Total cost ($)
    layers:
      - {series: solar_cost_per_mw_year, label: "{solar_cost_per_mw_year} $/MW a year"}
      - {table: optimum, kind: points, label: Least cost, reference: true}
  - name: solar-capture
    title: The price that solar captures falls faster than the mean price
    x: added_solar_mw
    y: [production_mean_price, production_solar_price]
    y_label: Price ($/MWh)
    y_range: [0, auto]
    footnote: false
