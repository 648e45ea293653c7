# What is a tie between two areas worth? Each is RTS-79, with the same load. Needs no outside data.
title: Two RTS-79 areas and their tie
system: ../configs/ieee-rts-79/two-areas.yaml
models: [adequacy]
set:
  transmission: links

studies:
  exact:
    set: {elcc_of: links}
    sweep:
      link_scale: [0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8]    # times 100 MW
  simulated:
    set: {method: monte_carlo, samples: 20000}          # years
    sweep:
      link_scale: [0, 1, 3, 6]

figures:
  - name: tie-size
    title: Loss of load against the size of the tie
    x: link_scale
    y: lole_h
    x_label: Tie (× 100 MW)
    log: y
    marks: [{y: 2.4, label: 2.4 h a year}]
    layers:
      - {study: exact, label: Either area}
      - {study: exact, table: adequacy_zones, where: {zone: A}, label: One area}
      - {study: simulated, kind: points, error: adequacy_lole_h_se, label: "Either area, simulated"}
  - name: tie-value
    title: What the tie is worth, and when it binds
    study: exact
    x: link_scale
    x_label: Tie (× 100 MW)
    panels:
      - {y: adequacy_elcc_mw, y_label: "Capacity value, both areas (MW)"}
      - {table: adequacy_links, where: {link: A-B}, y: full_h, y_label: Full toward B in a shortfall (h)}
  - name: month-and-hour
    title: When load is lost, with a tie of 100 MW
    study: exact
    table: adequacy_month_hour
    kind: heatmap
    x: hour_of_day
    y: month
    z: lole_h
  - name: events
    title: Shortfalls by length and size, with a tie of 100 MW
    study: simulated
    table: adequacy_events
    kind: heatmap
    x: length_h
    y: size_mwh
    same_scale: false
    panels:
      - {z: events}
      - {z: unserved_mwh}
