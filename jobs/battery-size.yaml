# How large a battery does RTS-79 need? Power and duration against LOLE, by chronological simulation.
# Every point sees the same outages, so the curves are smoother than their error bars.
system: ../configs/ieee-rts-79/system.yaml
models: [adequacy]
set:
  method: monte_carlo
  samples: 10000          # years
sweep:
  added_battery_h: [1, 2, 4, 8]
  added_battery_mw: {from: 0, to: 600, step: 100}

figures:
  - name: battery-size
    title: Battery size against loss of load on RTS-79
    x: added_battery_mw
    series: added_battery_h
    label: "{added_battery_h} h"
    log: y
    panels:
      - {y: lole_h, error: adequacy_lole_h_se, marks: [{y: 2.4, label: 2.4 h a year}]}
      - {y: eens_mwh, error: adequacy_eens_mwh_se}
  - name: yearly-shortfalls
    title: The bad years, with a 4-hour battery
    table: adequacy_distribution
    where: {added_battery_h: 4, added_battery_mw: [0, 200, 400], quantile: {from: 0.5, to: 0.99}}
    x: quantile
    y: loss_h
    series: added_battery_mw
    label: "{added_battery_mw} MW"
