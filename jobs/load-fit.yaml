# How much of the price's uncertainty does a temperature forecast remove, and can its intervals be trusted?
# Needs the Duquesne history under MERITSWEEP_DATA: see configs/duquesne/README.md.
title: Load models fitted to the Duquesne history
system: ../configs/duquesne/system.yaml
models: [load_fit, oligopoly]
set:
  windows: ["13-18"]
sweep:
  load_case: [historical, regression, arima]
  temperature_shift: {from: -10, to: 15, step: 5}   # °F

figures:
  - name: fig-8-1
    title: Load against temperature at noon, weekdays of March to September 2010
    caption: The counterpart of the thesis's figure 8.1, with the regression of its equation 8.1.
    table: load_fit_history
    where: {load_case: regression, temperature_shift: 0, hour: 12}
    x: temperature
    x_label: Temperature (°F)
    layers:
      - {y: load_mw, kind: points, label: One day}
      - {y: fitted_mw, label: Regression, reference: true}
  - name: forecast
    title: Forecasts for 20 September 2010, with their 90% intervals
    table: load_fit_profile
    where: {temperature_shift: 0}
    x: hour
    y_label: Load (MW)
    panels: load_case
    layers:
      - {y: mean_mw, low: low_mw, high: high_mw, label: Forecast}
      - {y: actual_mw, label: Actual, reference: true}
  - name: coverage
    title: How often the 90% interval holds on days left out of the fit
    table: load_fit_coverage
    where: {temperature_shift: 0}
    x: hour
    y: coverage
    series: load_case
    panels: held_out
    labels: {weeks: Weeks of 2010 left out in turn, test_dates: The same months of 2011}
    marks: [{y: 0.9}]
    same_scale: true
  - name: temperature
    title: Cournot price in hours 13 to 18 as the day gets warmer
    x: temperature_shift
    x_label: Temperature shift (°F)
    series: load_case
    panels: [{y: cournot_mean}, {y: cournot_variance}]
