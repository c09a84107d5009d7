# Snakemake looks here first, and the workflow catalog only in workflow/.
include: "workflow/Snakefile"
