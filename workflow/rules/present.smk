# Needs the tables. Makes the figures and report.html, and a target for each supplement item and section.

for part in SECTIONS:
    for item in [item for item in part.items if item.drawn_by]:

        rule:
            name:
                f"figure_{item.name}"
            input:
                table=f"{OUT}/figures/{item.name}.csv",
                code=drawing_code(item.drawn_by.split(".")[0]),
            output:
                png=report(
                    f"{OUT}/figures/{item.name}.png",
                    caption=f"../report/{item.name}.rst",
                    category=part.title,
                    labels={"figure": item.name},
                ),
                pdf=f"{OUT}/figures/{item.name}.pdf",
            log:
                f"{OUT}/logs/figures/{item.name}.log",
            localrule: True
            conda:
                CONDA
            params:
                name=item.name,
                simulated=SETTINGS.data.simulated,
            script:
                "../../scripts/figure.py"

    if part.name.startswith("S"):

        rule:
            name:
                f"section_{part.name}"
            input:
                files_of(part.items),
                rules.check.output.changes,
            localrule: True


for number in sorted({item.name for item in ITEMS if item.label}):

    rule:
        name:
            number
        input:
            files_of(item for item in ITEMS if item.name == number),
            rules.check.output.changes,
        localrule: True


rule location_pages:
    input:
        table=f"{OUT}/figures/location_pages.csv",
        code=drawing_code("results"),
    output:
        folder=report(
            directory(f"{OUT}/figures/locations"),
            patterns=["{location}.png"],
            caption="../report/location_pages.rst",
            category="By location",
            labels={"location": "{location}"},
        ),
    log:
        f"{OUT}/logs/figures/locations.log",
    priority: 1
    conda:
        CONDA
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    params:
        simulated=SETTINGS.data.simulated,
    script:
        "../../scripts/location_pages.py"


rule report_page:
    input:
        **{name: f"{CENTRAL_FIT}/{name}.csv" for name in ("headline", "summary", "parameters")},
        **behind(*(item.key for item in ITEMS)),
        files=files_of(ITEMS),
        pages=rules.location_pages.output.folder,
        diagnostics=expand(rules.merge.output.diagnostics, variant=VARIANTS),
        captions=[str(ROOT / "workflow" / "report" / f"{item.key}.rst") for item in ITEMS],
        code=[str(PACKAGE / "report" / name) for name in ("page.py", "findings.py", "report.html.j2")],
        reproduction=rules.reproduction.output.reproduction,
        sources=rules.check.output.sources,
    output:
        page=report(f"{OUT}/report.html", category="Report", labels={"page": "report.html"}),
    log:
        f"{OUT}/logs/report.log",
    localrule: True
    conda:
        CONDA
    params:
        settings=SETTINGS.model_dump(mode="json"),
    script:
        "../../scripts/report_page.py"
