# ERCOT in 2022, after Llarens (2025, section 5.1): modelled prices against the day-ahead market's.
# MERITSWEEP_DATA must name the folder that holds ercot-2022/. See docs/models/production_cost.md.
title: ERCOT 2022, by convolution and by derating
system: ../configs/ercot-2022/system.yaml
models: [production_cost]
set:
  capacity_step_mw: 10    # daily gas prices need a convolution of 1,263 units for each day
studies:
  # The two calibrated numbers. The least error in the odd months, in the table `optimum`, comes with
  # the error that the same numbers make in the even months.
  calibration:
    sweep:
      method: [exact, derated]
      outage_scale: {from: 1.0, to: 1.8, step: 0.1}
      scarcity_scale: [0, 0.1, 0.25, 0.5, 1]
    tables: [summary]
    minimise: {columns: [production_monthly_mae, production_odd_months_mae], by: [method]}
    figures: []
