# Needs the standard tables, the analysed ones and the fits. Makes tables/*.csv, the figures/*.csv behind
# each figure, and reproduction.csv.


include: "supplement.common.smk"


rule mobility_tables:
    input:
        **data("population", "locations", "second_mobility"),
        **central("mobility", "change_points"),
        visits=f"{OUT}/data/mobility.csv",
    output:
        **behind("S11", "S12", "S13", "S14", "S15", "S25"),
    log:
        f"{OUT}/logs/mobility_tables.log",
    localrule: True
    conda:
        CONDA
    params:
        report=report_settings("locations", "reference_age"),
    script:
        "../../scripts/mobility_tables.py"


rule deaths_tables:
    input:
        **data("locations"),
        **central("reported_deaths", "windows"),
    output:
        **behind("table_S8", "table_S10", "S16", "S17"),
    log:
        f"{OUT}/logs/deaths_tables.log",
    localrule: True
    conda:
        CONDA
    script:
        "../../scripts/deaths_tables.py"


rule contact_tables:
    input:
        **data("population", "locations", "contact_survey", "lockdown_contacts"),
        **central("contacts", "closures", "survey_fit", "survey_slopes", "windows"),
    output:
        **behind("S19", "S20", "S21", "S22", "S23", "S24", "S26", "S27", "S28", "table_contact_regression"),
    log:
        f"{OUT}/logs/contact_tables.log",
    localrule: True
    conda:
        CONDA
    params:
        contacts=section("contacts"),
    script:
        "../../scripts/contact_tables.py"


rule fatality_tables:
    input:
        **data("ifr_studies", "ifr_prior"),
        **meta_analysis_results(),
        prior=f"{OUT}/analysis/{CENTRAL}/ifr_prior.csv",
    output:
        **behind("table_S11", "table_S12", "table_S13", "S29", "S33"),
    log:
        f"{OUT}/logs/fatality_tables.log",
    localrule: True
    conda:
        CONDA
    params:
        excluded=SETTINGS.fatality.exclude_studies,
    script:
        "../../scripts/fatality_tables.py"


rule model_tables:
    input:
        inputs=f"{CENTRAL_FIT}/model_inputs.nc",
    output:
        **behind("table_S9", "S18"),
    log:
        f"{OUT}/logs/model_tables.log",
    localrule: True
    conda:
        CONDA
    script:
        "../../scripts/model_tables.py"


rule results_tables:
    input:
        **data("locations", "population", "truth"),
        posterior=f"{CENTRAL_FIT}/posterior.nc",
        estimates=f"{CENTRAL_FIT}/estimates.csv",
    output:
        **behind("spread_by_age", "fitted_deaths", "reproduction_over_time", "reproduction_by_age"),
        **behind("flows", "location_pages", "S30"),
    log:
        f"{OUT}/logs/results_tables.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        report=report_settings("locations"),
    script:
        "../../scripts/results_tables.py"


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


rule fit_checks:
    input:
        **data("locations"),
        posterior=f"{CENTRAL_FIT}/posterior.nc",
    output:
        **behind("table_misfits", "predictive_coverage", "residuals_over_time", "residuals_by_weekday"),
        **behind("prior_and_posterior", "table_prior_sensitivity"),
    log:
        f"{OUT}/logs/fit_checks.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    params:
        estimates=section("estimates"),
    script:
        "../../scripts/fit_checks.py"


rule hub_export:
    input:
        posterior=f"{CENTRAL_FIT}/posterior.nc",
    output:
        folder=directory(f"{OUT}/model-output"),
    log:
        f"{OUT}/logs/hub_export.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        draws=SETTINGS.estimates.draws,
    script:
        "../../scripts/hub_export.py"


rule forecasts:
    input:
        posterior=f"{CENTRAL_FIT}/posterior.nc",
    output:
        **behind("table_forecast_daily", "table_forecast_totals", "table_forecast_summary"),
        **behind("forecasts", "forecast_excess"),
    log:
        f"{OUT}/logs/forecasts.log",
    priority: 1
    conda:
        CONDA
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        scenarios=section("scenarios"),
        draws=SETTINGS.estimates.draws,
    script:
        "../../scripts/forecasts.py"


rule against_surveys:
    """What a fit expects of the serosurveys, and its contacts with children."""
    input:
        **data("serosurveys", "population"),
        posterior=f"{FIT}/posterior.nc",
    output:
        serology=f"{FIT}/serology.csv",
        children=f"{FIT}/children.csv",
    log:
        f"{OUT}/logs/{{variant}}/against_surveys.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        estimates=section("estimates"),
        report=report_settings("locations", "contacts_date", "children_location", "children_date"),
        child_ages=SETTINGS.contacts.child_ages,
    script:
        "../../scripts/against_surveys.py"


rule validation_tables:
    input:
        **data("locations", "population", "observed_contacts"),
        posterior=f"{CENTRAL_FIT}/posterior.nc",
        serology=f"{CENTRAL_FIT}/serology.csv",
    output:
        **behind("table_S14", "table_S15", "S31", "S32"),
    log:
        f"{OUT}/logs/validation_tables.log",
    conda:
        CONDA
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        report=report_settings("locations", "contacts_date", "contacts_locations", "contacts_ages"),
        draws=SETTINGS.estimates.draws,
    script:
        "../../scripts/validation_tables.py"


rule sensitivity_tables:
    input:
        **data("locations"),
        summaries=per_variant("summary", SETTINGS.variants),
        serology=per_variant("serology", FATALITY_VARIANTS),
        children=per_variant("children", CONTACT_VARIANTS),
    output:
        **behind("S34", "S35", "S36", "S37", "S38", "S39", "model_variants", "table_variants", "table_corrections"),
    log:
        f"{OUT}/logs/sensitivity_tables.log",
    localrule: True
    conda:
        CONDA
    params:
        fatality=FATALITY_VARIANTS,
        contacts=CONTACT_VARIANTS,
        model=SETTINGS.variants_of("model"),
    script:
        "../../scripts/sensitivity_tables.py"


rule reproduction:
    input:
        **behind("S13", "table_variants", "table_contact_regression"),
        **behind("table_S8", "table_S9", "table_S10", "table_S13", "table_S14", "table_S15"),
        **data("lockdown_contacts", "second_lockdown_contacts"),
        headline=f"{CENTRAL_FIT}/headline.csv",
        published=published_file(),
    output:
        reproduction=f"{OUT}/reproduction.csv",
    log:
        f"{OUT}/logs/reproduction.log",
    localrule: True
    conda:
        CONDA
    params:
        published=SETTINGS.report.published,
    script:
        "../../scripts/reproduction.py"
