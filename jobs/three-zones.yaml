# A synthetic week in three zones: what links, storage and the CO2 price are worth. Needs no outside data.
title: Three zones
system: ../configs/three-zones/system.yaml
models: [zonal]
set:
  curtailment_cost: 5
sweep:
  bid_spread: [0, 0.3]
  link_scale: [0.5, 1, 2, 4]
  storage_scale.battery: [1, 2, 4]
  co2_scale: [0, 1, 2, 4]
tables: [summary, zonal, zonal_price, zonal_price_statistics, zonal_generation, zonal_energy, zonal_link, zonal_store]
figures:
  - name: prices
    title: Hourly prices
    table: zonal_price
    x: hour
    y: price
    series: zone
    panels: bid_spread
    columns: 1
  - name: generation
    title: Generation as the CO₂ price rises
    table: zonal_generation
    where: {bid_spread: 0.3}
    kind: bar
    stack: true
    x: co2_scale
    y: energy_mwh
    series: technology
    panels: zone
  - name: operation
    title: Trade and storage
    where: {bid_spread: 0.3}
    x: hour
    columns: 1
    panels:
      - {table: zonal_balance, y: net_import_mw, series: zone}
      - {table: zonal_storage, y: level_mwh, series: store, where: {store: [pumped, battery]}}
  - name: earnings
    title: What links, storage and wind earn
    series: bid_spread
    panels:
      - {x: link_scale, y: zonal_congestion_rent}
      - {table: zonal_store, where: {store: battery}, x: storage_scale.battery, y: arbitrage_earnings}
      - {x: link_scale, y: zonal_wind_capture_price}
