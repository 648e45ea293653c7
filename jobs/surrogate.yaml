# Points to train a neural network on, and new ones to try it on. See docs/surrogate.md.
title: Training points for a network of Cournot prices
system: ../configs/ruibal-96/system.yaml
models: [oligopoly]
set:
  method: edgeworth
  windows: ["13-16"]
tables: [summary]
figures: []
studies:
  training:
    sample:
      design: sobol
      count: 600
      parameters: &ranges
        firms: {uniform: [3, 12]}
        demand_slope: {uniform: [-300, -100]}
        load_scale: {uniform: [0.85, 1.15]}
        cost_scale: {uniform: [0.8, 1.2]}
  new-points:
    sample: {design: random, count: 200, parameters: *ranges}
