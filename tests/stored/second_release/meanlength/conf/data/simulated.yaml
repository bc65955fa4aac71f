# The data. A table may be CSV, text or a sheet of a workbook, as in "my book.xlsx#Lengths".
# Paths start from the working directory or from ./data.
simulated: true # the example tables are simulated. Delete this line when the data are yours
source: "" # a citation, for the report

lengths:
  landings:
    label: Landed fish
    file: simulated/lengths.csv # year,mean_length with se, cv or n; or year,length,count
