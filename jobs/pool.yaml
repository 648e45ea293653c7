# Studies A and B of Haroonabadi and Haghifam, and their figures 5 to 8. See docs/models/pool.md.
system: ../configs/ieee-rts-79/pool.yaml
models: [pool]
set:
  hours: "4369-8736"      # the second half of the year
  periods: daily_peak
  samples: 5000           # the paper's iterations
sweep:
  method: [exact, monte_carlo]
  elasticity: {from: 0.2, to: 0.5, step: 0.01}
tables: [summary, pool, pool_price_weights]

studies:
  A:                      # every flexible unit is a firm
    set: {ownership: unit}
  B:                      # flexible units merge by type; no grouping gives the paper's HHI, so it is set
    set: {ownership: technology, hhi: 0.1843}

figures:
  - name: fig-5
    title: LOLE in study A (HHI 0.0414)
    study: A
    x: elasticity
    y: pool_lole_selected
    y_label: LOLE of the selected units (days in 182)
    layers:
      - &exact {where: {method: exact}, label: Exact}
      - &simulated_lole
        kind: points
        where: {method: monte_carlo, elasticity: [0.2, 0.3, 0.4, 0.5]}
        error: pool_lole_selected_se
        label: Monte Carlo, ± one standard error
  - name: fig-6
    title: Market price in study A (HHI 0.0414)
    study: A
    x: elasticity
    y: pool_price
    layers:
      - *exact
      - &simulated_price
        kind: points
        where: {method: monte_carlo, elasticity: [0.2, 0.3, 0.4, 0.5]}
        error: pool_price_se
        label: Monte Carlo, ± one standard error
  - name: fig-7
    title: LOLE in study B (HHI 0.1843)
    study: B
    x: elasticity
    y: pool_lole_selected
    y_label: LOLE of the selected units (days in 182)
    layers:
      - *exact
      - *simulated_lole
  - name: fig-8
    title: Market price in study B (HHI 0.1843)
    study: B
    x: elasticity
    y: pool_price
    layers:
      - *exact
      - *simulated_price
