# Day-ahead and real-time markets on a small synthetic system with a congested line. Needs no outside data.
system: ../configs/three-bus/system.yaml
models: [two_settlement]
set: {days: 1, price_samples: 6}
sweep:
  strategy: [percentile, cvar]
  beta: [0, 0.5, 0.9]

figures:
  - name: nodal-prices
    title: Day-ahead prices when wind offers its median
    table: day_ahead_price
    where: {strategy: percentile}
    kind: step
    x: hour
    y: price
    series: bus
  - name: dispatch
    title: Day-ahead schedule when wind offers its median
    table: day_ahead_schedule
    where: {strategy: percentile}
    kind: area
    x: hour
    y: output_mw
    series: technology
    aggregate: sum
  - name: wind-sold
    title: What the northern farm sells a day ahead with risk-aware offers
    table: wind_offer
    where: {strategy: cvar, farm: ridge}
    x: hour
    y: sold_mw
    series: beta
  - name: wind-profit
    title: The mean and the CVaR of wind's profit
    x: beta
    panels: [{y: wind_profit_mean}, {y: wind_profit_cvar}]
    series: strategy
