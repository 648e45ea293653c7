# What would these mergers do to prices and their risk? A synthetic fleet, which needs no outside data.
# See docs/models/market_power.md.
title: Mergers among five owners
system: ../configs/five-owners/system.yaml
models: [market_power]
set:
  ownership: owner
  hours: 8401-8568        # the week of the year's peak
  demand_slope: -30
  reference_price: 60
  samples: 2000
sweep:
  merge: [none, Dogwood+Elm, Birch+Cedar, Alder+Elm, Alder+Birch]
  forward_share: [0, 0.5, 0.8]
figures:
  - name: merger-effects
    title: Each merger against none, on the same outages
    caption: Members may lose by merging, since the others take over what they withhold.
    kind: bar
    where: {merge: [Dogwood+Elm, Birch+Cedar, Alder+Elm, Alder+Birch]}
    x: merge
    series: forward_share
    columns: 2
    panels:
      - {y: market_price_change, title: Mean price, y_label: Change ($/MWh)}
      - {y: market_cvar_change, title: CVaR of the week's average price, y_label: Change ($/MWh)}
      - {y: market_profit_change, title: The members' profit, y_label: Change ($)}
      - {y: market_deadweight_loss_change, title: Deadweight loss, y_label: Change ($)}
  - name: merger-week
    title: Expected prices over the week, with half of the output sold forward
    table: market_price
    x: hour
    y_label: Price ($/MWh)
    where: {forward_share: 0.5}
    layers:
      - {y: price, where: {merge: Alder+Birch}, label: After Alder+Birch}
      - {y: price, where: {merge: none}, label: Five owners}
      - {y: competitive_price, where: {merge: none}, label: Competitive, reference: true}
