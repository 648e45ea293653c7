# Where can the Edgeworth expansion be trusted? The same market is served by 8, 16, 32, 64 and 128 units,
# and priced by all three methods. See docs/models/oligopoly.md.
title: Three methods as the fleet grows
system: ../configs/ruibal-8/system.yaml
models: [oligopoly]
set:
  windows: ["13-16", "3-6"]
  demand_slope: -20  # to suit a market a twelfth the size of the thesis's
sweep:
  unit_split: [1, 2, 4, 8, 16]
  method: [exact, edgeworth, monte_carlo]
figures:
  - name: methods
    title: The average Cournot price by three methods, as the fleet grows
    caption: >-
      Each of eight units is split into equal parts. Bars show one standard error of the simulation. Only the
      simulation gives a window's true CVaR; the other two methods take the price as normal.
    table: average_price
    where: {bidding: cournot}
    x: unit_split
    x_label: Units, in multiples of 8
    log: x
    series: method
    label: "{method}"
    labels: {exact: Exact, edgeworth: Edgeworth expansion, monte_carlo: Simulation}
    columns: 3
    panels:
      - {where: {window: "13-16"}, y: mean, error: mean_se, title: Hours 13 to 16}
      - {where: {window: "13-16"}, y: variance, error: variance_se, title: Hours 13 to 16}
      - {where: {window: "13-16"}, y: cvar, error: cvar_se, title: Hours 13 to 16}
      - {where: {window: "3-6"}, y: mean, error: mean_se, title: Hours 3 to 6}
      - {where: {window: "3-6"}, y: variance, error: variance_se, title: Hours 3 to 6}
      - {where: {window: "3-6"}, y: cvar, error: cvar_se, title: Hours 3 to 6}
  - name: marginal-unit
    title: The marginal unit at hour 5, by three methods
    table: oligopoly_marginal_unit
    where: {hour: 5, unit_split: [1, 2, 8]}
    x: unit
    y: probability
    series: method
    label: "{method}"
    labels: {exact: Exact, edgeworth: Edgeworth expansion, monte_carlo: Simulation}
    panels: unit_split
