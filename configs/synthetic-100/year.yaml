name: Synthetic 100-unit fleet over a year
units: units.csv
load: {series: ../ieee-rts-79/load.csv, scale: 3.2}
renewables: {solar: solar.csv}
backstop: {price: 4000}
