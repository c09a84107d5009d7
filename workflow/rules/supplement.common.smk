# Where each item of the catalogue is written, and what its rule needs.

from agespread.catalogue import FIGURES, SECTIONS

CENTRAL_FIT = f"{OUT}/fits/{CENTRAL}"
FATALITY_VARIANTS, CONTACT_VARIANTS = SETTINGS.variants_of("fatality"), SETTINGS.variants_of("contacts")
ITEMS = [item for part in SECTIONS for item in part.items]


def behind(*keys):
    """The CSV files of figures, and of tables, whose keys start with `table_`."""
    return {
        key: f"{OUT}/{'tables' if key.startswith('table_') else 'figures'}/{key.removeprefix('table_')}.csv"
        for key in keys
    }


def files_of(items):
    suffixes = {"figure": ("csv", "png", "pdf"), "table": ("csv",)}
    return [f"{OUT}/{item.kind}s/{item.name}.{suffix}" for item in items for suffix in suffixes[item.kind]]


def report_settings(*keys):
    return SETTINGS.report.model_dump(mode="json", include=set(keys))


def drawing_code(module):
    """Inputs of a figure, so that restyling it draws it again."""
    return [str(PACKAGE / "figures" / f"{name}.py") for name in (module, "style", "saving")]


def meta_analysis_results():
    return (
        {"predictions": f"{OUT}/analysis/{CENTRAL}/ifr_predictions.csv"}
        if SETTINGS.fatality.prior == "meta_analysis"
        else {}
    )


def per_variant(name, variants):
    return expand(f"{FIT}/{name}.csv", variant=[CENTRAL, *variants])
