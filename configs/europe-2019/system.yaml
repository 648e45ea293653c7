name: Europe 2019, 27 countries
currency: €

# EuroMod's repository lacks the series marked "substitute". Every gap is filled by a rule written here.
load:
  series:  # substitute
    file: ${MERITSWEEP_DATA}/europe/2019/load_mw.csv
    time_zone: CET
    dip_below: 0.6  # reporting faults, mostly in GB
    fill: interpolate

euromod:
  path: ${MERITSWEEP_DATA}/europe/euromod
  year: 2019
  link_loss: 0.001
  missing_initial_share: 0.5
  without: [FI_Dam]  # Finland's hydro is all in its run-of-river series
  infeed:
    Solar: {file: "${MERITSWEEP_DATA}/europe/euromod/solar.csv", time_zone: UTC, date_order: day_first, fill: zero}
    WindOff: {file: "${MERITSWEEP_DATA}/europe/euromod/wind_off.csv", time_zone: UTC, date_order: day_first, fill: zero}
    WindOn:  # substitute
      file: ${MERITSWEEP_DATA}/europe/2019/wind_onshore_mw.csv
      fill: interpolate
      top_up: true
    RoR:  # substitute
      file: ${MERITSWEEP_DATA}/europe/2019/run_of_river_mw.csv
      fill: interpolate
      top_up: true
      scale_to_gwh: {CH: 17808}  # ENTSO-E sees a ninth of it; EuroMod takes 48.7% of 36,567 GWh
    Other:  # substitute
      file: ${MERITSWEEP_DATA}/europe/2019/other_nondispatchable_mw.csv
      fill: interpolate
      top_up: true

fuel_prices:  # substitute, per MWh of fuel
  file: ${MERITSWEEP_DATA}/europe/fuel_co2_prices_daily_2017_2020.csv
  column: [nuclear, lignite, coal, gas, oil, biomass]
co2_price:  # substitute
  file: ${MERITSWEEP_DATA}/europe/fuel_co2_prices_daily_2017_2020.csv
  column: co2_eur_t
co2_surcharge: {GB: 20.5}  # the Carbon Price Support of £18 a tonne
backstop: {price: 1000}  # EuroMod's cost of lost load

zone_prices:
  hourly:
    file: ${MERITSWEEP_DATA}/europe/2019/day_ahead_price_eur_mwh.csv
    zones: {DK: [DK1, DK2], IT: IT_NORD, NO: [NO1, NO2, NO3, NO4, NO5], SE: [SE1, SE2, SE3, SE4]}
  daily: ${MERITSWEEP_DATA}/europe/2019/day_ahead_price_daily_eur_mwh.csv
observed_generation: euromod
