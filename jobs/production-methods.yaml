# Llarens (2025, section 4.2) on a synthetic 100-unit fleet: convolution against Monte Carlo and derating.
title: Convolution, Monte Carlo and derating on 100 units
system: ../configs/synthetic-100/system.yaml
models: [production_cost]
tables: [production_cost, production_risk]
studies:
  seeds:
    title: Ten seeds, and more and more draws
    sweep:
      method: [exact, derated, monte_carlo]
      samples: [50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000, 50000]
      seed: {from: 1, to: 10, step: 1}
    figures:
      - name: ten-seeds
        title: The price from 1,000 draws, by seed
        caption: After the paper's Figure 14. Bars show one standard error.
        where: {samples: 1000}
        x: seed
        y: production_mean_price
        layers:
          - {where: {method: monte_carlo}, kind: points, error: production_mean_price_se, label: Monte Carlo}
          - {where: {method: exact}, label: Convolution, reference: true}
          - {where: {method: derated}, label: Derated capacities}
      - name: draws
        title: The price as the draws increase
        caption: After the paper's Figure 15.
        footnote: false
        x: samples
        log: x
        y: production_mean_price
        layers:
          - {where: {method: monte_carlo, seed: [1, 2, 3]}, series: seed, label: "Monte Carlo, seed {seed}"}
          - {where: {method: exact}, label: Convolution, reference: true}
          - {where: {method: derated}, label: Derated capacities}
  loads:
    title: The price as the load grows
    sweep:
      method: [exact, derated]
      load_scale: {from: 0.6, to: 1.4, step: 0.02}
    figures:
      - name: price-by-load
        title: Derating sees no scarcity below the mean available capacity
        x: load_scale
        x_label: Load, in multiples of 7,000 MW
        y: production_mean_price
        log: y
        series: method
        label: "{method}"
        labels: {exact: Convolution, derated: Derated capacities}
