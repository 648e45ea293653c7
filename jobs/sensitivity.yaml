# Which assumptions matter? Sobol indices of the five axes, load, outages and fuel cost.
# See docs/sensitivity.md.
title: Which assumptions move prices and reliability
system: ../configs/ruibal-96/system.yaml
models: [oligopoly, adequacy, pool]
set:
  method: edgeworth
  windows: ["13-16"]
sample:
  design: saltelli
  count: 1024  # 10,240 points. Double it for tighter intervals: the stored points are reused.
  parameters:
    # The pool price has a pole where HHI = 1 / firms reaches the elasticity.
    # These two ranges keep HHI at or below 42% of it.
    firms: {uniform: [6, 12]}
    elasticity: {uniform: [0.4, 0.8]}
    demand_slope: {uniform: [-300, -100]}
    pdfcr: {uniform: [0.6, 1.0]}
    beta: {uniform: [0.25, 0.95]}
    load_scale: {triangular: [0.95, 1, 1.05]}
    outage_scale: {uniform: [0.7, 1.3]}
    cost_scale: {normal: [1, 0.1], min: 0.7, max: 1.3}
tables: [summary]
