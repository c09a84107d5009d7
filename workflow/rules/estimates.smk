# Needs a converged fit. Makes its estimates.csv, with the last day's values in summary.csv and headline.csv.


rule estimates:
    input:
        posterior=f"{FIT}/posterior.nc",
    output:
        estimates=f"{FIT}/estimates.csv",
        headline=f"{FIT}/headline.csv",
        summary=f"{FIT}/summary.csv",
    log:
        f"{OUT}/logs/{{variant}}/estimates.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    params:
        estimates=section("estimates"),
    script:
        "../../scripts/estimates.py"


rule fit:
    """The central fit and its estimates."""
    input:
        expand(rules.estimates.output.estimates, variant=CENTRAL),
        rules.check.output.changes,
    localrule: True
