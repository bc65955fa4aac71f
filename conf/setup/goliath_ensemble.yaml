# @package _global_
# The two models of SEDAR 47 (2016), each with its own set-up and priors.
model:
  members: [catchfree, ssra]

data:
  cautions:
    Independence: >-
      The stock reduction analysis takes its values of F from the catch-free model, so the two are not
      independent. The SEDAR 47 review panel did not accept either as a basis for stock status or management advice.
