# All six market models on one synthetic system: what do dearer gas and a closed coal unit do?
title: Dearer gas and a retirement, in six models
system: ../configs/one-market/system.yaml
models: [oligopoly, adequacy, pool, production_cost, zonal, two_settlement]
set:
  ownership: owner
  demand_slope: -20
  elasticity: 1
  adequacy.method: monte_carlo
  samples: 20000
  strategy: forecast
  scenarios: 2
sweep:
  retire: [none, Coal 1]
  fuel_price_scale.gas: {from: 0.5, to: 2, step: 0.5}
figures:
  - name: prices
    x: fuel_price_scale.gas
    series: retire
    labels: {none: Today's fleet, Coal 1: Without Coal 1}
    panels:
      - {y: production_mean_price, title: "One node, random outages"}
      - {y: zonal_mean_price, title: Two zones with storage}
      - {y: cournot_mean, title: Three Cournot firms}
      - {y: lole_h, title: "Reliability, over the two days"}
