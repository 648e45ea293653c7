# Prices and reliability over five assumptions: 4 × 5 × 5 × 4 × 4 = 1,600 points.
title: Prices and reliability over five axes
system: ../configs/ruibal-96/system.yaml
models: [oligopoly, adequacy, pool]
set:
  method: edgeworth
  windows: ["13-16", "3-6"]
sweep:
  firms: [3, 4, 6, 12]
  demand_slope: {from: -300, to: -100, step: 50}
  pdfcr: {from: 0.6, to: 1.0, step: 0.1}
  beta: [0.25, 0.5, 0.75, 0.95]
  elasticity: [0.2, 0.3, 0.4, 0.5]
