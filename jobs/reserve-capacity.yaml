# The reserve capacity of least total cost (Llarens 2025, section 6.1): operation, lost load, and a yearly
# cost for each added MW. The table `optimum` has the answer for each yearly cost. The system is synthetic.
title: Reserve capacity of least total cost
system: ../configs/synthetic-100/year.yaml
models: [production_cost]
set:
  firm_cost_per_mwh: 200
sweep:
  added_firm_mw: {from: 0, to: 1500, step: 25}
  firm_cost_per_mw_year: [40000, 70000, 100000]
tables: [production_cost]
minimise: {columns: [production_total_cost], by: [firm_cost_per_mw_year]}
figures:
  - name: reserve-total-cost
    title: Total cost against reserve capacity
    x: added_firm_mw
    y: production_total_cost
    y_label: Total cost ($)
    layers:
      - {series: firm_cost_per_mw_year, label: "{firm_cost_per_mw_year} $/MW a year"}
      - {table: optimum, kind: points, label: Least cost, reference: true}
  - name: reserve-effects
    title: What reserve capacity does to lost load and to prices
    table: production_cost
    x: added_firm_mw
    footnote: false
    panels:
      - {y: loss_of_load_h, log: y}
      - {y: price}
