# The data. A table may be CSV, text or a sheet of a workbook, as in "my book.xlsx#Indices".
# Paths start from the working directory or from ./data.
simulated: true # the example tables are simulated. Delete this line when the data are yours
source: "" # a citation, for the report

indices: $stock/biomass.csv # index,year,value,cv; or year and one column for each index
catch: $stock/catch.csv # year,catch, with optional fleet and cv
catch_unit: t # g, kg, lb or t

series: # one entry for each index in the file, under its name there
  biomass:
    label: Biomass survey
    kind: survey # or fishery, for a catch rate, whose catchability tends to creep up
    units: weight
    # cv: 0.3 # for years in which the file gives none
