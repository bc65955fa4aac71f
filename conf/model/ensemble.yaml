name: ensemble
title: Ensemble

members: null # as [production, ssra]; by default those that the data support. pool.weights gives their weights
overrides: {} # for one member alone, as {ssra: {model: {recruitment: ricker}}}
