# ERCOT in 2022, after Llarens (2025, section 5.1): modelled prices against the day-ahead market's.
# MERITSWEEP_DATA must name the folder that holds ercot-2022/. See docs/models/production_cost.md.
title: ERCOT 2022, by convolution and by derating
system: ../configs/ercot-2022/system.yaml
models: [production_cost]
studies:
  prices:
    title: Prices with the two numbers calibrated on all months
    set: {outage_scale: 1.4, scarcity_scale: 0.1}
    sweep:
      method: [exact, derated]
    figures:
      - name: ercot-monthly
        title: Monthly mean prices in ERCOT, 2022
        table: production_monthly
        x: month
        y_label: Price ($/MWh)
        y_range: [0, auto]
        layers: &modelled_and_observed
          - {y: price, series: method, label: "{method}", labels: {exact: Convolution, derated: Derated capacities}}
          - {y: observed, where: {method: exact}, label: Day-ahead market, reference: true}
      - name: ercot-duration
        title: Price duration curves in ERCOT, 2022
        caption: The model's curves rank each hour's expected price; the market's ranks the prices that came about.
        table: production_duration
        x: duration_h
        y_label: Price ($/MWh)
        panels:
          - {title: All hours, log: y, y_range: [10, auto]}
          - {title: The dearest 500 hours, log: y, where: {duration_h: {from: 1, to: 500}}}
        layers: *modelled_and_observed
  # In the table `optimum`, the row with the least error in the odd months also has the error that the
  # same two numbers make in the even months.
  calibration:
    title: Calibration of the outage rate and the scarcity curve
    sweep:
      method: [exact, derated]
      outage_scale: {from: 1.0, to: 1.8, step: 0.1}
      scarcity_scale: [0, 0.1, 0.25, 0.5, 1]
    tables: [summary]
    minimise: {columns: [production_monthly_mae, production_odd_months_mae], by: [method]}
    figures:
      - name: ercot-calibration
        title: Error of the monthly means
        caption: An outage scale of 1.4 is an outage rate of 0.14 for every unit.
        x: outage_scale
        y: production_monthly_mae
        y_label: Mean absolute error ($/MWh)
        y_range: [0, 30]
        series: scarcity_scale
        panels:
          - {where: {method: exact}, title: Convolution}
          - {where: {method: derated}, title: Derated capacities}
