# The thesis's three load models, fitted to Pittsburgh's load and temperature. See README.md in this folder.
name: Ruibal 48-unit system with the Duquesne load
units: ../ruibal-48/units.csv
load:
  fit:
    model: [historical, regression, arima]   # each is a load_case
    history:
      file: ${MERITSWEEP_DATA}/load-temperature/duq_load_temperature_2008_2011.csv
      column: load_mw
      time_zone: America/New_York
    temperature: {column: temperature_f}
    dates: {from: 2010-03-01, to: 2010-09-19}
    test_dates: {from: 2011-03-01, to: 2011-09-19}
    weekdays: [mon, tue, wed, thu, fri]
    except: [2010-05-31, 2010-07-05, 2010-09-06, 2011-05-30, 2011-07-04, 2011-09-05]   # public holidays
    day: 2010-09-20                          # with no forecast, its recorded temperatures serve
  scale: 3.25
backstop:
  price: 75
  capacity_mw: 2250
