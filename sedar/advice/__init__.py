"""Projections, the OFL and ABC, and rebuilding plans, written once against the model protocol.

run_advice      `advise`: all that follows here from one run. Start reading there.
catch_limits    puts the limits, the rebuilding plan and the cautions together, for a run or a pool
alternatives    the same under other rules, for a meeting
questions       refuses what a model cannot project
control_rule    each year's OFL and ABC
sectors         the ACL, and each sector's limit and target
recruitment     compares the projections' recruitment with that of recent years
rebuilding      Tmin, Tmax and F rebuild
guidelines      cautions on what falls outside National Standard 1
interim         the catches between the data and the first year of advice
scenarios       the ways of fishing that are projected, and the table of their results
decision_table  the risks of other constant catches
point_yields    MSY and the first OFL at one best fit, for the sensitivity runs
fishery         what advice knows of a stock beyond its draws
forecast        `Forecast`, which carries every draw forward a year at a time
batches         the draws of one run, cut up for the compiled year
f_for_catch     solves for the F that takes a catch, and for each fleet's share of it
stepping        the compiled year that a forecast calls
watching        what an index and a mean length would show of a projected year
one_draw        a plain projection of one draw, to test a model's forward step with
"""
