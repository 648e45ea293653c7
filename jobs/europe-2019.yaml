# Mendes, Staffell and Green's EuroMod for 2019, with the counterparts of their figures 2 to 8.
# Needs MERITSWEEP_DATA. Eleven years are solved; the adjustments reuse them.
title: Europe's zonal market in 2019
system: ../configs/europe-2019/system.yaml
models: [zonal]
set:
  curtailment_cost: 65        # EuroMod's
  adjustment_slope: 6.30      # the paper's, used by `adjustment: given`
  adjustment_intercept: 6.04
  detail_zones: [DE]
sweep:
  bid_spread: {from: 0, to: 1, step: 0.1}
  adjustment: [none, given, fitted, fitted_odd_months]
tables: [summary, zonal, zonal_price_statistics, zonal_generation, zonal_energy, zonal_link, zonal_store]
figures:
  - name: fig-2
    title: Mean absolute errors in prices and generation
    x: bid_spread
    columns: 2
    y_label: Price error (€/MWh)
    labels: {none: Not adjusted, given: The paper's adjustment, fitted: Fitted adjustment, fitted_odd_months: Fitted to odd months}
    series: adjustment
    label: "{adjustment}"
    panels:
      - title: Hourly prices, 20 countries
        y: zonal_mae
        where: {adjustment: [none, given, fitted]}
        marks:
          - {y: 14.69, label: "Printed, linear"}
          - {y: 12.53, label: "Printed, quadratic"}
          - {y: 10.78, label: "Printed, adjusted"}
      - {title: "Daily prices, 27 countries", y: zonal_daily_mae, where: {adjustment: [none, given, fitted]}}
      - title: Yearly generation by country and technology
        y: zonal_generation_mae_mwh
        y_label: Generation error (MWh)
        where: {adjustment: none}
      - {title: "Hourly prices in the even months", y: zonal_even_month_mae, where: {adjustment: [none, given, fitted_odd_months]}}
  - name: fig-3
    title: Price errors against net demand, δ = 0.3
    table: zonal_error_by_demand
    where: {bid_spread: 0.3, observations: {from: 24}}
    x: net_demand
    y_label: Observed less cleared price (€/MWh)
    layers:
      - {kind: points, y: error, label: A country's mean in a bin, where: {adjustment: none}}
      - {y: added, label: Fitted to all hours, where: {adjustment: fitted}}
      - {y: added, label: The paper's line, where: {adjustment: given}}
  - name: fig-4
    title: Generation in Great Britain, 2019
    table: zonal_generation
    kind: bar
    x: technology
    y_label: Generation (TWh)
    where: {zone: GB, adjustment: none, technology: {not: [wind, solar, other_renewables]}}
    layers:
      - {y: observed_twh, label: Observed, where: {bid_spread: 0}}
      - {y: energy_twh, label: Linear, where: {bid_spread: 0}}
      - {y: energy_twh, label: "Quadratic, δ = 0.3", where: {bid_spread: 0.3}}
  - name: fig-5
    title: Generation in Germany, 2019
    table: zonal_generation
    kind: bar
    x: technology
    y_label: Generation (TWh)
    where: {zone: DE, adjustment: none, technology: {not: [wind, solar, other_renewables]}}
    layers:
      - {y: observed_twh, label: Observed, where: {bid_spread: 0}}
      - {y: energy_twh, label: Linear, where: {bid_spread: 0}}
      - {y: energy_twh, label: "Quadratic, δ = 0.3", where: {bid_spread: 0.3}}
  - name: fig-6
    title: German prices in the linear model
    columns: 2
    where: {zone: DE, bid_spread: 0, adjustment: none}
    labels: {price: Model, observed_price: Observed, daily_spread: Model, observed_daily_spread: Observed}
    y: [observed_price, price]
    y_label: Price (€/MWh)
    panels:
      - {title: Hours of February, table: zonal_price, x: hour, where: {hour: {from: 745, to: 1416}}, y_range: [-10, 80]}
      - {title: Monthly mean, table: zonal_monthly_price, x: month, y_range: [20, 60]}
      - {title: Mean by hour of the day, table: zonal_daily_shape, x: hour_of_day, y_range: [20, 60]}
      - title: Each day's highest price less its lowest
        table: zonal_daily_price
        kind: duration
        x_label: Share of days (%)
        y: [observed_daily_spread, daily_spread]
        y_label: Daily range (€/MWh)
        y_range: [0, 140]
  - name: fig-7
    title: "German prices in the quadratic model, δ = 0.3"
    columns: 2
    where: {zone: DE, bid_spread: 0.3, adjustment: none}
    labels: {price: Model, observed_price: Observed, daily_spread: Model, observed_daily_spread: Observed}
    y: [observed_price, price]
    y_label: Price (€/MWh)
    panels:
      - {title: Hours of February, table: zonal_price, x: hour, where: {hour: {from: 745, to: 1416}}, y_range: [-10, 80]}
      - {title: Monthly mean, table: zonal_monthly_price, x: month, y_range: [20, 60]}
      - {title: Mean by hour of the day, table: zonal_daily_shape, x: hour_of_day, y_range: [20, 60]}
      - title: Each day's highest price less its lowest
        table: zonal_daily_price
        kind: duration
        x_label: Share of days (%)
        y: [observed_daily_spread, daily_spread]
        y_label: Daily range (€/MWh)
        y_range: [0, 140]
  - name: fig-8
    title: "German prices with the paper's adjustment, δ = 0.3"
    columns: 2
    where: {zone: DE, bid_spread: 0.3, adjustment: given}
    labels: {price: Model, observed_price: Observed, daily_spread: Model, observed_daily_spread: Observed}
    y: [observed_price, price]
    y_label: Price (€/MWh)
    panels:
      - {title: Hours of February, table: zonal_price, x: hour, where: {hour: {from: 745, to: 1416}}, y_range: [-10, 80]}
      - {title: Monthly mean, table: zonal_monthly_price, x: month, y_range: [20, 60]}
      - {title: Mean by hour of the day, table: zonal_daily_shape, x: hour_of_day, y_range: [20, 60]}
      - title: Each day's highest price less its lowest
        table: zonal_daily_price
        kind: duration
        x_label: Share of days (%)
        y: [observed_daily_spread, daily_spread]
        y_label: Daily range (€/MWh)
        y_range: [0, 140]
  - name: earnings
    title: What the spread of prices is worth
    x: bid_spread
    series: adjustment
    label: "{adjustment}"
    labels: {none: Not adjusted, fitted: Fitted adjustment}
    where: {adjustment: [none, fitted]}
    columns: 2
    panels:
      - {y: zonal_daily_spread}
      - {y: zonal_arbitrage_earnings}
      - {y: zonal_congestion_rent}
      - {y: zonal_wind_capture_price}
