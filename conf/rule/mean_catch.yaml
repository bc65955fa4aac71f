function: mean_catch
title: Mean catch
years: 3
