# Snakemake looks here first, and the workflow catalog only in workflow/.
include: "workflow/Snakefile"


# An included file does not pass on its default target.
workflow.default_target = "all"
