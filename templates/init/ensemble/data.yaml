# The data. A table may be CSV, text or a sheet of a workbook, as in "my book.xlsx#Indices".
# Paths start from the working directory or from ./data.
simulated: true # the example tables are simulated. Delete this line when the data are yours
source: "" # a citation, for the report

indices: $stock/biomass.csv # index,year,value,cv; or year and one column for each index
catch: $stock/catch.csv # year,catch, with optional fleet and cv; null if there is none
catch_unit: t # g, kg, lb or t

series: # one entry for each index in the file, under its name there
  biomass:
    label: Biomass survey
    kind: survey # or fishery, for a catch rate, whose catchability tends to creep up
    units: weight # or numbers
    # cv: 0.3 # for years in which the file gives none

# compositions: # a few years of ages or lengths from the catch show how hard the stock is fished
#   landed: $stock/ages.csv # year,age,count; or year,length,count
