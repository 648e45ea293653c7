# Which way of bidding fits ERCOT's day-ahead prices of 2022? Each model gets at most four numbers, chosen by the
# hourly error of the odd months. The table `optimum` of each study also has the errors of the even months.
# MERITSWEEP_DATA must name the folder that holds ercot-2022/. See docs/models/market-power-ercot.md.
title: Market power in ERCOT, 2022
system: ../configs/ercot-2022/with-operators.yaml
tables: [summary]
figures: []
studies:
  bertrand:
    title: Bertrand
    models: [oligopoly]
    sweep:
      outage_scale: {from: 1.25, to: 1.45, step: 0.05}
      fuel_price_scale.gas: {from: 0.85, to: 1.05, step: 0.05}
    minimise: bertrand_odd_months_hourly_mae
  scarcity:
    title: Costs and a scarcity curve
    models: [production_cost]
    sweep:
      outage_scale: {from: 1.15, to: 1.4, step: 0.05}
      fuel_price_scale.gas: [0.9, 0.95, 1]
      scarcity_scale: [0, 0.05, 0.1, 0.2, 0.3]
    minimise: production_odd_months_hourly_mae
  cournot:
    title: The thesis's Cournot price
    models: [oligopoly]
    set: {firms: 20}              # Equal firms' markup depends only on firms × demand_slope.
    sweep:
      outage_scale: {from: 1.25, to: 1.4, step: 0.05}
      fuel_price_scale.gas: {from: 0.45, to: 0.6, step: 0.05}
      ownership: [symmetric, owner]
      demand_slope: {from: -55, to: -35, step: 5}
    minimise: cournot_odd_months_hourly_mae
  supply-functions:
    title: The thesis's supply functions
    models: [oligopoly]
    sweep:
      outage_scale: {from: 1.25, to: 1.4, step: 0.05}
      fuel_price_scale.gas: {from: 0.75, to: 0.9, step: 0.05}
      pdfcr: [0.99, 0.995, 1]
      firms: [8, 9, 10, 11, 12]
    minimise: sfe_odd_months_hourly_mae
  equilibrium:
    title: The Cournot equilibrium, with the number of strategic firms fitted
    models: [market_power]
    set: {ownership: owner, method: derated}
    sweep:
      fuel_price_scale.gas: {from: 0.55, to: 0.7, step: 0.05}
      strategic_firms: [16, 32, 64, 99]         # 99 are all
      demand_slope: {from: -15, to: -11, step: 1}
      forward_capacity_share: {from: 0.25, to: 0.35, step: 0.025}
    minimise: market_odd_months_hourly_mae
    figures:
      - name: ercot-errors
        title: Hourly errors of the calibrated models
        caption: The numbers were chosen on the odd months, so the even months are the test.
        table: optimum
        over: all
        kind: bar
        horizontal: true
        stack: true                   # One bar to a row, since each layer has one model.
        x: minimised
        x_label: Model
        y_label: Mean absolute error ($/MWh)
        y_range: [0, 24]
        footnote: false
        panels:
          - title: Odd months
            layers:
              - &bertrand {study: bertrand, y: bertrand_odd_months_hourly_mae, label: Error,
                           labels: {bertrand_odd_months_hourly_mae: Bertrand}}
              - &scarcity {study: scarcity, y: production_odd_months_hourly_mae, label: Error,
                           labels: {production_odd_months_hourly_mae: Scarcity curve}}
              - &cournot {study: cournot, y: cournot_odd_months_hourly_mae, label: Error,
                          labels: {cournot_odd_months_hourly_mae: Thesis's Cournot}}
              - &sfe {study: supply-functions, y: sfe_odd_months_hourly_mae, label: Error,
                      labels: {sfe_odd_months_hourly_mae: Supply functions}}
              - &eight {study: eight-firms, y: market_odd_months_hourly_mae, label: Error,
                        labels: {market_odd_months_hourly_mae: "Equilibrium, 8 firms"}}
              - &fitted {study: equilibrium, y: market_odd_months_hourly_mae, label: Error,
                         labels: {market_odd_months_hourly_mae: "Equilibrium, fitted firms"}}
          - title: Even months
            layers:
              - {<<: *bertrand, y: bertrand_even_months_hourly_mae}
              - {<<: *scarcity, y: production_even_months_hourly_mae}
              - {<<: *cournot, y: cournot_even_months_hourly_mae}
              - {<<: *sfe, y: sfe_even_months_hourly_mae}
              - {<<: *eight, y: market_even_months_hourly_mae}
              - {<<: *fitted, y: market_even_months_hourly_mae}
      - name: ercot-ridge
        title: Quite different numbers fit almost equally well
        caption: The least error over demand_slope and strategic_firms.
        x: forward_capacity_share
        y: market_odd_months_hourly_mae
        y_label: Hourly error of the odd months ($/MWh)
        series: fuel_price_scale.gas
        over: [demand_slope, strategic_firms]
        aggregate: min
  eight-firms:
    title: The Cournot equilibrium of the eight largest operators
    models: [market_power]
    set: {ownership: owner, method: derated, strategic_firms: 8}
    sweep:
      outage_scale: {from: 1.5, to: 1.65, step: 0.05}
      fuel_price_scale.gas: {from: 0.75, to: 0.9, step: 0.05}
      demand_slope: {from: -18, to: -12, step: 2}
      forward_capacity_share: {from: 0.325, to: 0.425, step: 0.025}
    minimise: market_odd_months_hourly_mae
  eight-firms-simulated:
    title: The eight firms' numbers under random outages
    models: [market_power]
    set: {ownership: owner, method: monte_carlo, samples: 200, strategic_firms: 8, outage_scale: 1.6,
          fuel_price_scale.gas: 0.85, demand_slope: -16, forward_capacity_share: 0.375}
  simulated:
    title: The best numbers of the odd months, with derated units and under random outages
    models: [market_power]
    set: {ownership: owner, samples: 200, strategic_firms: 64,
          fuel_price_scale.gas: 0.65, demand_slope: -13, forward_capacity_share: 0.3}
    sweep:
      method: [derated, monte_carlo]
    tables: [summary, market_price, market_firms]
    figures:
      - name: ercot-prices
        title: The calibrated equilibrium against ERCOT's day-ahead prices
        caption: The model's prices are each hour's mean over 200 simulated years.
        table: market_price
        where: {method: monte_carlo}
        y_label: Price ($/MWh)
        panels:
          - {title: Through the year, x: hour, bins: 50, y_range: [0, auto]}
          - {title: From dearest to cheapest, kind: duration, log: y, y_range: [10, auto]}
        layers:
          - {y: price, label: Cournot equilibrium}
          - {y: competitive_price, label: Its competitive price}
          - {y: observed, label: Day-ahead market, reference: true}
