# Ruibal (2006), "On the Variance of Electricity Prices in Deregulated Markets": every figure and table that can be
# recomputed from what it prints. docs/validation-thesis.md says how close each comes.
title: The variance of electricity prices (Ruibal 2006)
system: ../configs/ruibal-96/system.yaml
models: [oligopoly]
set:
  method: edgeworth  # as in the thesis; try --set method=exact

studies:
  chapter-7:
    set:
      windows: ["13-16", "3-6"]
    sweep:
      firms: [3, 4, 6, 12]
      demand_slope: {from: -300, to: -100, step: 50}
      pdfcr: {from: 0.6, to: 1.0, step: 0.1}
    figures:
      - name: fig-7-1
        title: "Figure 7.1: hourly prices under Cournot competition"
        footnote: false
        table: hourly_price
        x: hour
        x_range: [1, 24]
        y_range: [0, auto]
        columns: 2
        where: {demand_slope: [-300, -100]}
        panels:
          - {y: mean, panels: demand_slope, title: "Expected value, demand slope {demand_slope}"}
          - {y: variance, panels: demand_slope, title: "Variance, demand slope {demand_slope}"}
        layers:
          - {where: {bidding: cournot}, series: firms, label: "{firms} firms"}
          - &bertrand {where: {bidding: bertrand}, series: [], label: Bertrand (marginal cost), reference: true}

      - name: fig-7-2
        title: "Figure 7.2: hourly prices under supply functions"
        footnote: false
        table: hourly_price
        x: hour
        x_range: [1, 24]
        y_range: [0, auto]
        columns: 2
        where: {pdfcr: [0.8, 1]}
        panels:
          - {y: mean, panels: pdfcr, title: "Expected value, PDFCR {pdfcr}"}
          - {y: variance, panels: pdfcr, title: "Variance, PDFCR {pdfcr}"}
        layers:
          - {where: {bidding: sfe}, series: firms, label: "{firms} firms"}
          - *bertrand

      - name: fig-7-3
        title: "Figure 7.3: supply curves of six firms"
        footnote: false
        caption: Drawn for the 96 units. The thesis shows a fleet that it does not print.
        table: oligopoly_supply
        x: load_mw
        y: price
        y_range: [0, auto]
        same_scale: true
        where: {firms: 6, unit: {from: 1, to: 96}}
        panels:
          - title: Cournot
            layers:
              - {where: {bidding: cournot, demand_slope: -200}, label: "Cournot, demand slope -200"}
              - &marginal_cost {where: {bidding: bertrand}, kind: step, label: Bertrand (marginal cost), reference: true}
          - title: Supply functions
            layers:
              - &supply_functions {where: {bidding: sfe}, series: pdfcr, label: "PDFCR {pdfcr}"}
              - *marginal_cost

      - name: fig-7-4
        title: "Figure 7.4: supply functions of twelve firms and of three"
        footnote: false
        caption: Drawn for the 96 units. The thesis shows a fleet that it does not print.
        table: oligopoly_supply
        x: load_mw
        y: price
        where: {unit: {from: 1, to: 96}}
        panels:
          - {title: 12 firms, where: {firms: 12}}
          - {title: 3 firms, where: {firms: 3}}
        layers: [*supply_functions, *marginal_cost]

      - name: fig-7-5
        title: "Figure 7.5: the average price of hours 13 to 16"
        footnote: false
        table: average_price
        where: {window: "13-16"}
        x: firms
        columns: 2
        panels: &by_bidding
          - {y: mean, title: "Expected value, supply functions", layers: [*supply_functions, *bertrand]}
          - y: mean
            title: "Expected value, Cournot"
            layers:
              - &cournot {where: {bidding: cournot}, series: demand_slope, label: "Demand slope {demand_slope}"}
              - *bertrand
          - {y: variance, title: "Variance, supply functions", layers: [*supply_functions, *bertrand]}
          - {y: variance, title: "Variance, Cournot", layers: [*cournot, *bertrand]}

      - name: fig-7-6
        title: "Figure 7.6: the average price of hours 3 to 6"
        footnote: false
        table: average_price
        where: {window: "3-6"}
        x: firms
        columns: 2
        panels: *by_bidding

  chapter-8:
    system: ../configs/ruibal-48/system.yaml
    set:
      method: exact  # on 48 units the expansion gives some negative probabilities
      joint_hours: [7, 12]
      windows: ["13-18"]
    sweep:
      load_case: [historical, regression, arima]
    figures:
      - name: fig-8-2
        title: "Figure 8.2: the load of 20 September 1996 under three models"
        caption: Scaled by 4 to fit the fleet, so the variances are 16 times those of Table 8.3.
        table: oligopoly_load
        x: hour
        x_range: [1, 24]
        labels: &names
          historical: "Model 1: historical"
          regression: "Model 2: regression"
          arima: "Model 3: ARIMA"
          bertrand: Bertrand
          cournot: Cournot
          sfe: Supply functions
        panels:
          - y: mean_mw
            title: Expected value
            layers:
              - &load_models {series: load_case, label: "{load_case}"}
              - {study: actual-load, label: Actual load, reference: true}
          - {y: variance_mw2, title: Variance, layers: [*load_models]}

      - name: fig-8-3
        title: "Figure 8.3: the marginal unit under load model 1, historical"
        where: {load_case: historical}
        panels: &marginal_unit
          - {table: oligopoly_marginal_unit, kind: heatmap, x: hour, y: unit, z: probability, z_range: [0, 0.25]}
      - name: fig-8-4
        title: "Figure 8.4: the marginal unit under load model 2, regression"
        where: {load_case: regression}
        panels: *marginal_unit
      - name: fig-8-5
        title: "Figure 8.5: the marginal unit under load model 3, ARIMA"
        where: {load_case: arima}
        panels: *marginal_unit

      - name: fig-8-6
        title: "Figure 8.6: the marginal unit at hours 7 and 17"
        table: oligopoly_marginal_unit
        where: {hour: [7, 17]}
        x: unit
        y: probability
        panels: hour
        same_scale: true
        labels: *names
        layers: [*load_models]

      - name: fig-8-7
        title: "Figure 8.7: two marginal units under load model 1, historical"
        where: {load_case: historical}
        panels: &joint_units
          - table: oligopoly_joint_units
            kind: heatmap
            x: first_unit
            y: second_unit
            z: probability
            x_label: Marginal unit at hour 7
            y_label: Marginal unit at hour 12
            x_range: [12.5, 38.5]
            y_range: [12.5, 38.5]
            z_range: [0, 0.04]
      - name: fig-8-8
        title: "Figure 8.8: two marginal units under load model 2, regression"
        where: {load_case: regression}
        panels: *joint_units
      - name: fig-8-9
        title: "Figure 8.9: two marginal units under load model 3, ARIMA"
        where: {load_case: arima}
        panels: *joint_units

      - name: fig-8-10
        title: "Figure 8.10: hourly prices under three load models"
        caption: Six firms, a demand slope of -200 and a PDFCR of 0.8.
        table: hourly_price
        x: hour
        x_range: [1, 24]
        y_range: [0, auto]
        series: bidding
        label: "{bidding}"
        labels: *names
        columns: 3
        panels:
          - {y: mean, panels: load_case, title: "{load_case}"}
          - {y: variance, panels: load_case, title: "{load_case}"}

  chapter-8-scenarios:
    system: ../configs/ruibal-48/system.yaml
    set:
      method: exact
      windows: ["13-18"]
    sweep:
      load_case: [historical, regression, arima]
      firms: [2, 3, 6]  # the ways to share six sets of units equally
      demand_slope: {from: -300, to: -100, step: 50}
      pdfcr: {from: 0.6, to: 1.0, step: 0.1}
    tables: [summary, average_price]
    figures:
      - name: fig-8-11
        title: "Figure 8.11: the average price of hours 13 to 18 under three load models"
        table: average_price
        kind: bar
        same_scale: true
        series: load_case
        label: "{load_case}"
        labels: *names
        columns: 3
        panels:
          - {y: mean, x: bidding, title: Three ways of bidding}
          - {y: mean, x: demand_slope, where: {bidding: cournot}, title: Cournot}
          - {y: mean, x: pdfcr, where: {bidding: sfe}, title: Supply functions}
          - {y: variance, x: bidding, title: Three ways of bidding}
          - {y: variance, x: demand_slope, where: {bidding: cournot}, title: Cournot}
          - {y: variance, x: pdfcr, where: {bidding: sfe}, title: Supply functions}

  actual-load:  # for figure 8.2
    system: ../configs/ruibal-48/actual.yaml
    set: {method: exact, windows: ["13-18"]}
    tables: [summary, hourly_price, oligopoly_load]
    figures: []

  table-a1:
    set:
      pdfcr: 0.81
      windows: ["14-15", "5", "20"]
    tables: [summary, oligopoly_equivalent_load]
    figures: []

  table-3-1:  # and a contract like that of section 3.2.1, on the day's average price
    set:
      strike_price: 30
      contract_mwh: 10000
    sweep:
      beta: [0.9, 0.95, 0.99]
    tables: [summary, oligopoly_normal_risk, oligopoly_forward]
    figures: []
