"""Statistical catch at age, with several stocks, fleets, habitats and seasons (Porch 2004).

The axes of arrays have these letters, in comments and in `einsum`:

    y year      x stock            h habitat             a age
    s season    p parents' stock   j habitat moved to    l the model's length class
    f fleet     r regime, which is one fleet under one set of rules and one selectivity
    g group, which is the fish of one stock, sex and platoon, in that order     e sex
    t a part of a sample, such as one sex     c a sample's class of age, length or weight

The equations, each file building on those above it:

    dynamics    numbers through one year: movement, deaths, spawning, recruitment, ageing and change of sex
    lengths     how the fish of each age and platoon spread over length, in a model by length
    by_sex      curves that differ between the sexes
    selection   which fish a fleet or a survey catches and keeps
    stocks      growth, natural mortality, eggs and movement, from the parameters
    fleets      regimes, effort and catchability, from the parameters
    exact_catch the rates that take a year's landings
    history     the unfished state, the first year and every year after it
    observing   the fish that each fleet and survey meets
    series      indices, landings, discards and effort: expected values, likelihood and simulation
    samples     the same for compositions, and for ages at a given length
    mean_lengths  the same for mean lengths, of all fish or at each age
    sectors     the efforts with which sectors take their shares of the landings
    outlook     equilibria and projected years
    model       all of these as a `Model`

`settings` has the keys. `setup` builds the model from them, with one `*_setup` file for each part.
`exhibits` has the tables and figures that only this model adds to a report, with one `*_exhibits` file
each for the gear, the samples and the sexes.
"""
