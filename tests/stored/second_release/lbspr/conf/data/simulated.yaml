# The data. A table may be CSV, text or a sheet of a workbook, as in "my book.xlsx#Lengths".
# Paths start from the working directory or from ./data.
simulated: true # the example tables are simulated. Delete this line when the data are yours
source: "" # a citation, for the report

compositions:
  landed_lengths:
    file: simulated/length_classes.csv # year,length,count; or year and one column for each class
    of: all fleets # whose catch was measured
    classes: lower_edge # what each length stands for; or middle
