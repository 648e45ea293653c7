name: Synthetic three-bus system
units: units.csv
load: {series: load.csv}                  # the day-ahead forecasts
renewables: {wind: wind.csv}
backstop: {price: 1000}                   # of shed load
network:
  buses: buses.csv
  lines: lines.csv
  plants: plants.csv
  actual: {load: load-actual.csv, wind: wind-actual.csv}
