# For a SLURM cluster without slurmdbd. Jobs are watched with `squeue`, so MinJobAge should be 300 or more.
# Copy this folder to set your site's details, and set no slurm_account: it could not be checked.
executor: slurm
jobs: 50
local-cores: 2 # for brief steps and downloads, on the login node
retries: 2 # with memory and time doubled; a chain resumes from its checkpoints
latency-wait: 60 # seconds for a shared file system to show a job's output
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 15

# default-resources:
#   slurm_partition: short
