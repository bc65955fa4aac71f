# The data. docs/inputs.md describes the tables. Paths start from the working directory or from ./data.
source: "" # a citation, for the report
