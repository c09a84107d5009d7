# Needs the model's inputs. Makes replicates/, one job each, and the tables of their ranks.

RANKS = f"{OUT}/replicates/{{variant}}/{{number}}.csv"
REPLICATES = {CENTRAL: SETTINGS.calibration.replicates, "control": SETTINGS.calibration.control.replicates}
REPORTED_FITS, REPORT_INPUTS = [], {}


rule replicate:
    input:
        true_model=f"{OUT}/fits/{CENTRAL}/model_inputs.nc",
        fitted_model=f"{FIT}/model_inputs.nc",
    output:
        ranks=RANKS,
    log:
        f"{OUT}/logs/replicates/{{variant}}/{{number}}.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
    params:
        sampling=section("sampling"),
        age_edges=SETTINGS.estimates.age_edges,
        code=RENEWAL.code,
    script:
        "../../scripts/calibration/replicate.py"


rule calibration_tables:
    input:
        ranks=[RANKS.format(variant=fit, number=at + 1) for fit, count in REPLICATES.items() for at in range(count)],
    output:
        **behind(*(item.key for item in CATALOGUE.items)),
    log:
        f"{OUT}/logs/calibration_tables.log",
    localrule: True
    conda:
        CONDA
    script:
        "../../scripts/calibration/tables.py"
