"""Surplus production: a stock that is one biomass, with no ages. `setup.set_up` chooses among three forms.

ASPIC's forms     model, dynamics, equilibrium_fit; set up in setup
state-space       state_space, index_errors, pulse; set up in state_space_setup
catch alone       catch_only, pulse; set up in catch_only_setup
"""
