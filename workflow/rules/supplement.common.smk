# What the rules of the supplement and the report need.

CENTRAL_FIT = f"{OUT}/fits/{CENTRAL}"
FATALITY_VARIANTS, CONTACT_VARIANTS = SETTINGS.variants_of("fatality"), SETTINGS.variants_of("contacts")
REPORTED_FITS = list(VARIANTS)
REPORT_INPUTS = {
    **{name: f"{CENTRAL_FIT}/{name}.csv" for name in ("headline", "summary", "parameters")},
    "reproduction": f"{OUT}/reproduction.csv",
    "pages": f"{OUT}/figures/locations",
    "hub": f"{OUT}/model-output",
}


def report_settings(*keys):
    return SETTINGS.report.model_dump(mode="json", include=set(keys))


def meta_analysis_results():
    return (
        {"predictions": f"{OUT}/analysis/{CENTRAL}/ifr_predictions.csv"}
        if SETTINGS.fatality.prior == "meta_analysis"
        else {}
    )


def per_variant(name, variants):
    return expand(f"{FIT}/{name}.csv", variant=[CENTRAL, *variants])
