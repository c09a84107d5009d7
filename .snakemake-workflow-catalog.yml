usage:
  mandatory-flags:
    desc: Install the agespread package beside Snakemake first. With no config file, the simulated example runs.
    flags: --configfile config/report32.yaml
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
