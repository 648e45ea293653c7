# Shen and Ilic's study on RTS-GMLC: six ways to offer wind, over two days and ten scenarios.
# tables/settlement.csv holds the counterparts of their Tables II to IV.
system: ../configs/rts-gmlc/wind-study.yaml
models: [two_settlement]
set: {start: 2020-07-17, days: 2, horizon_h: 26, scenarios: 10}
sample: {file: wind-risk-strategies.csv}  # under strategy percentile, beta sets only the CVaR that is reported

figures:
  - name: fig-2-offer-curves
    title: Risk-aware offers of 317_WIND_1
    table: wind_offer_curve
    where: {farm: 317_WIND_1, strategy: cvar, time: ["2020-07-17 04:00", "2020-07-17 12:00", "2020-07-17 16:00"]}
    kind: line
    y_range: [0, 80]
    x: quantity_mw
    y: price
    aggregate: none
    series: offers
    panels: time
  - name: fig-3-wind-scenarios
    title: Wind scenarios of 317_WIND_1
    table: wind_scenario
    where: {farm: 317_WIND_1, strategy: percentile, percentile: 50, time: ["2020-07-17 04:00", "2020-07-17 16:00"]}
    kind: duration
    y: available_mw
    x_label: Share of scenarios (%)
    series: time
  - name: table-2-redispatch
    title: Real-time less day-ahead energy
    table: settlement
    where: {technology: {not: [total]}}
    x: technology
    y: redispatch_mwh
    series: offers
  - name: table-3-payments
    title: Mean payments to generators
    table: settlement
    where: {technology: {not: [total]}}
    x: technology
    y: payment_mean
    series: offers
  - name: table-4-payment-spread
    title: Standard deviation of payments
    table: settlement
    x: technology
    y: payment_sd
    series: offers
  - name: wind-profit
    title: Mean, lowest and highest profit of all wind farms
    table: wind_profit
    where: {farm: total}
    x: offers
    y: mean
    low: lowest
    high: highest
