name: Three zones (synthetic)
currency: €
units: units.csv
load: {series: load.csv}
renewables: {wind: wind.csv, solar: solar.csv}
links: links.csv
storage: storage.csv
inflow: inflow.csv
co2_price: 25
backstop: {price: 3000}
