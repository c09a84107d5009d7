"""The figures of the breaks analysis."""

from agespread.figures.charts import Chart

_BENCHMARK = {", benchmark": "dashed"}

calibration = Chart("Age", columns=2, legend=False)
regional_fits = Chart(columns=6, aspect=1.0)
control = Chart(y="Strength of control", columns=4, sharey=True, legend=False)
growth = Chart(y="Growth a day", columns=4, sharey=True, rule=0, legend=False)
breaks = Chart(y="A day, over all regions")
gains = Chart("Growth a day outside the break", columns=2, aspect=0.55, marks=_BENCHMARK)
timing = Chart("First day of the break", marks=_BENCHMARK)
