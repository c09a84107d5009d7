"""The figures of Davies et al."""

from agespread.figures.charts import Chart, heat_maps

_SHARE = "Share of cases"

estimates = Chart()
posteriors = Chart(y="Density", columns=4, aspect=0.5)
incidence = Chart(y="Reported cases a day")
case_ages = Chart("Age", _SHARE, columns=4, percent=True)
window_ages = Chart("Age", _SHARE, percent=True)
curves = Chart("Age", columns=1, aspect=0.36, sharey=True)
matrices = heat_maps("Age", "Age of the contact", "Contacts a day", columns=5)
closure_inputs = Chart("Age")
closure_cases = Chart("Age", "Clinical cases per 1,000 of all ages", sharey=True)
closure_incidence = Chart(
    "Day",
    "Clinical cases a day per 1,000",
    columns=6,
    aspect=1.1,
    marks={", schools open": "line", ", schools shut": "dashed"},
)
closure_peaks = Chart(columns=2, aspect=0.5, rule=0)
burden = Chart("Median age", mark="points")
around_peak = Chart("Days from the peak", _SHARE, percent=True, sharey=True)
