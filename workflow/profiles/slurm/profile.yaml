# For a SLURM cluster that keeps job accounts: `sacct` answers. Otherwise use slurm-no-accounting.
# Copy this folder to set your site's details. Each rule declares its own memory and time.
executor: slurm
jobs: 50
local-cores: 2 # for brief steps and downloads, on the login node
retries: 2 # with memory and time doubled; a chain resumes from its checkpoints
latency-wait: 60 # seconds for a shared file system to show a job's output
slurm-status-command: sacct
slurm-init-seconds-before-status-checks: 15

# default-resources:
#   slurm_account: my_project
#   slurm_partition: short
