# Needs the files named under `data`. Makes the standard tables in data/, and the table of changes.


include: "ingest.common.smk"


rule simulate:
    output:
        **{kind: f"{SIMULATED}/{kind}.csv" for kind in SIMULATED_KINDS},
    log:
        f"{SIMULATED}/simulate.log",
    localrule: True
    conda:
        CONDA
    script:
        "../../scripts/simulate.py"


rule check:
    """Fetch and read every file, and list all faults at once. Local, since compute nodes may have no network."""
    input:
        files=own_files(*KINDS),
    output:
        **{kind: f"{OUT}/data/checked/{kind}.csv" for kind in KINDS},
        changes=f"{OUT}/tables/changes.csv",
        sources=f"{OUT}/tables/sources.csv",
        as_read=f"{OUT}/figures/data_as_read.csv",
    log:
        f"{OUT}/logs/check.log",
    localrule: True
    conda:
        CONDA
    params:
        settings=checked_part(),
        sources=reading_settings(*KINDS),
    script:
        "../../scripts/check.py"


rule standard_table:
    """Pass a table on only when its own files change, so that a new serosurvey, say, causes no refit."""
    input:
        checked=ancient(f"{OUT}/data/checked/{{kind}}.csv"),
        files=lambda wildcards: own_files(*joined_kinds(wildcards.kind)),
    output:
        table=f"{OUT}/data/{{kind}}.csv",
    log:
        f"{OUT}/logs/data/{{kind}}.log",
    wildcard_constraints:
        kind="|".join(KINDS),
    localrule: True
    conda:
        CONDA
    params:
        reading=lambda wildcards: reading_settings(*joined_kinds(wildcards.kind)),
    shell:
        "cp {input.checked:q} {output.table:q} 2> {log:q}"
