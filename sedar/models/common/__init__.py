"""What several models share. A part usually declares its parameters, and then reads their values.

A whole model, of which `sra` and `ssra` are two variants:
    reduction, reduction_setup    the equations of stock reduction analysis, and their set-up for a stock
    reduction_exhibits            its fit to samples, for the report

The main engine, on which that model and `catchfree` run:
    population    numbers at age from year to year, their equilibrium and their projection
    life          mortality, growth, maturity and fecundity at age, from parameter values
    surveys       what an index sees of the population; and the errors of any series, to fit and to simulate

Helpers for the equations:
    curves          selectivity and maturity
    blocks          which rule is in force in each year, and a parameter for each block of years
    sexes           the share of each age that is female, and what each sex adds to the SSB
    deviations      yearly deviations in recruitment, F or catchability
    compositions    a survey's ages, and drawing samples anew
    samples         ages or lengths from the catch, in a model with one fishery
    lifetime        the life history of models that know fish by length
    creep, extra_cv, f_walk, steepness    one kind of parameter each

Helpers for the set-up:
    options, needs    settings that several models take, and what a model needs of a stock
    catches, unreported    catch and effort by year, and the years that lack a record
    fitted_selectivity     an index's selectivity, fitted beforehand to its ages
    unknown_selectivity    a curve with wide priors, where none is stated
    plus_group             the doubt that a plus group leaves out much of the stock

A helper for the report:
    sample_exhibits    the figures of a fit to ages or lengths, from plain arrays
"""
