# The S&P 500 from 2000 to 2020 (npm's vega-datasets), through both default models. "npm start" runs it.
prices: ../node_modules/vega-datasets/data/sp500-2000.csv
files:
  asset_name: sp500

models: [garch-evt, care]
window: 1000
levels: [0.95, 0.975, 0.99]
sides: [long, short]
