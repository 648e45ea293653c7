# Ruibal (2006), chapter 8: a forecast for 20 September 1996 by three load models. See README.md in this folder.
name: Ruibal 48-unit system
units: units.csv
loads:
  historical:  # model 1: each hour is normal, as in the past
    profile: historical.csv
    correlation: ../ruibal-96/correlation.csv
    scale: 4
  regression:  # model 2: the forecast temperature is taken into account
    profile: regression.csv
    correlation: 0.879
    scale: 4
  arima:       # model 3: and what remains is a time series
    profile: arima.csv
    correlation: arima-correlation.csv
    scale: 4
backstop:
  price: 75
  capacity_mw: 2250
