"""The largest inputs accepted. Each is well above real use, and stops a slip from filling the memory."""

FILE_BYTES = 100_000_000  # of a data file, and of a workbook when unpacked
CONFIG_BYTES = 1_000_000
CONFIG_VALUES = 100_000  # in one YAML file, with its aliases written out
REFERENCES = 2_000  # such as ${stock.M}, in one config, counting those within others
ROWS = 1_000_000
COLUMNS = 2_000
CELLS = 20_000_000
YEARS = 1_000
PROJECTION_YEARS = 300
AGES = 250
SERIES = 100
FLEETS = 200  # in one table
DRAWS = 200_000  # over all chains
