simulated: true
source: a seeded simulation
catch: red_snapper/landings.csv
catch_unit: t
discards: red_snapper/discards.csv
effort: red_snapper/effort.csv
indices: red_snapper/indices.csv

series:
  survey_east:
    label: Survey east
    description: A simulated mid-year survey of the eastern habitat
    selectivity: {form: logistic, age_at_50_percent: 2, slope: 0.6}
  survey_west:
    label: Survey west
    description: A simulated mid-year survey of the western habitat
    selectivity: {form: logistic, age_at_50_percent: 2, slope: 0.6}

compositions:
  handline_east: {file: red_snapper/ages_handline_east.csv, of: handline east}
  handline_west: {file: red_snapper/ages_handline_west.csv, of: handline west}
  longline_east: {file: red_snapper/ages_longline_east.csv, of: longline east}
  longline_west: {file: red_snapper/ages_longline_west.csv, of: longline west}
  recreational_east: {file: red_snapper/ages_recreational_east.csv, of: recreational east}
  recreational_west: {file: red_snapper/ages_recreational_west.csv, of: recreational west}
  origins_east: {file: red_snapper/origins_east.csv, of: survey_east}
  origins_west: {file: red_snapper/origins_west.csv, of: survey_west}
