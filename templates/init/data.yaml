# The data. A table may be CSV, text or a sheet of a workbook, as in "my book.xlsx#Indices".
# Paths start from the working directory or from ./data.
simulated: true # the example tables are simulated. Delete this line when the data are yours
source: "" # a citation, for the report

indices: $stock/indices.csv # index,year,value,cv; or year and one column for each index
catch: $stock/catch.csv # year,catch, with optional fleet and cv; null if there is none
catch_unit: t # g, kg, lb or t

series: # one entry for each index in the file, under its name there
  adults:
    label: Adult survey
    kind: survey # or fishery, for a catch rate, whose catchability tends to creep up
    selectivity: {form: logistic, age_at_50_percent: 4, slope: 0.7} # the ages that it sees
    units: numbers # or weight
    timing: 0 # when it is taken, as a fraction of the year
  young:
    label: Juvenile survey
    selectivity: {form: dome, peak_age: 1.5, cv: 0.5}
    timing: 0
    # cv: 0.3 # for years in which the file gives none
    # use: false # to leave it out
