# Needs the tables. Makes the figures and report.html, and a target for each supplement item and section.

for part in CATALOGUE.sections:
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
                    caption=str(caption_file(CATALOGUE, item.name)),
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
                analysis=SETTINGS.analysis,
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


for number in sorted({item.name for item in CATALOGUE.items if item.label}):

    rule:
        name:
            number
        input:
            files_of(item for item in CATALOGUE.items if item.name == number),
            rules.check.output.changes,
        localrule: True


rule report_page:
    input:
        **REPORT_INPUTS,
        **behind(*(item.key for item in CATALOGUE.items)),
        files=files_of(CATALOGUE.items),
        diagnostics=expand(f"{FIT}/diagnostics.json", variant=REPORTED_FITS),
        captions=[str(caption_file(CATALOGUE, item.key)) for item in CATALOGUE.items],
        code=[str(PACKAGE / "report" / name) for name in ("page.py", "findings.py", "report.html.j2")],
        sources=f"{OUT}/tables/sources.csv",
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
