# Where does the thesis's Cournot price hold? It prices each marginal unit by a formula, and takes the average price as
# normal; market_power solves the game in every state of the outages. The first study is five-axes.yaml with that model added.
title: The thesis's heuristic beside the true equilibrium
system: ../configs/ruibal-96/system.yaml
set: {hours: "13-16", market_power.samples: 20000}
tables: [summary]
figures: []
x-axes: &axes
  firms: [3, 4, 6, 12]
  demand_slope: {from: -300, to: -100, step: 50}
x-comparison: &comparison
  x: demand_slope
  where: {firms: [3, 12], beta: 0.95}
  series: firms
  y_range: [0, auto]
  panels:
    - title: Mean
      y_label: Average price ($/MWh)
      layers:
        - {y: cournot_mean, label: "Thesis, {firms} firms"}
        - {y: market_average_price, label: "Equilibrium, {firms} firms"}
    - title: Variance
      y_label: Variance (($/MWh)²)
      layers:
        - {y: cournot_variance, label: "Thesis, {firms} firms"}
        - {y: market_price_variance, error: market_price_variance_se, label: "Equilibrium, {firms} firms"}
    - title: CVaR at 95%
      y_label: CVaR ($/MWh)
      layers:
        - {y: cournot_cvar, label: "Thesis, {firms} firms"}
        - {y: market_price_cvar, error: market_price_cvar_se, label: "Equilibrium, {firms} firms"}
studies:
  peak:
    title: The five axes in the peak hours
    models: [oligopoly, adequacy, pool, market_power]
    set: {oligopoly.method: edgeworth}
    sweep:
      <<: *axes
      pdfcr: {from: 0.6, to: 1.0, step: 0.1}
      beta: [0.25, 0.5, 0.75, 0.95]
      elasticity: [0.2, 0.3, 0.4, 0.5]
    figures:
      - <<: *comparison
        name: heuristic-peak
        title: Cournot prices in the peak hours, 13 to 16
        caption: The equilibrium's price stops at the backstop's 75 $/MWh. The thesis adds a markup to that.
  night:
    title: The night hours
    models: [oligopoly, market_power]
    set: {oligopoly.method: edgeworth, hours: "3-6"}
    sweep: {<<: *axes, beta: [0.25, 0.5, 0.75, 0.95]}
    figures:
      - {<<: *comparison, name: heuristic-night, title: "Cournot prices at night, in hours 3 to 6"}
  reliability:
    title: Loss of load when demand responds to the price
    models: [adequacy, market_power]
    set: {reference_price: 40}
    sweep:
      demand_slope: [-100, -70, -50, -30, -20, -10, -5, -1]
    figures:
      - name: heuristic-reliability
        title: Loss-of-load expectation in the peak hours
        caption: Demand equals the load at 40 $/MWh, and has fallen by 35 times the slope before any load is lost.
        x: demand_slope
        y_label: LOLE (h)
        layers:
          - {y: market_lole_h, error: market_lole_h_se, label: Demand responds}
          - {y: lole_h, label: Fixed load, reference: true}
