# Two Cournot firms on a ring of three buses, after Hobbs (2001). Synthetic, and needs no outside data.
title: Cournot on three buses
system: ../configs/hobbs/system.yaml
models: [market_power]
set:
  ownership: owner
  method: derated
  transmission: lines
  reference_price: 20
  demand_slope.bus1: -12.5
  demand_slope.bus2: -12.5
  demand_slope.bus3: -19.379845
tables: [summary, market_price, market_firms]
figures: []
studies:
  congestion:
    sweep:
      transmission: [lines, none]
      forward_share: [0, 1]
    figures:
      - name: hobbs-prices
        title: Prices when the line from bus 1 to bus 2 is full
        table: market_price
        where: {transmission: lines}
        kind: bar
        x: zone
        x_label: Bus
        y: price
        y_label: Price ($/MWh)
        series: forward_share
        labels: {0: Cournot, 1: Competitive}
  contracts:
    set: {forward_mw.firm1: 200, forward_mw.firm2: 100}
