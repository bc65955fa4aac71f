"""Advice between assessments: a rule applied to an index, and rules tested in closed loop.

interim            the first command, with `interim_report`
staleness          new index points against what a stored run forecast
evaluate           the second command, with `evaluation_report`
operating_model    a run's draws as true stocks, and the data that they give
closed_loop        one rule on those stocks, year by year, and its scores
terminal           what they print
writing            the folder and the forms that both commands write
"""
