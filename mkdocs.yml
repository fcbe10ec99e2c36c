site_name: flowray
docs_dir: build/manual
site_dir: build/site
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  anchors: warn
  unrecognized_links: warn
  omitted_files: warn
nav:
  - Home: README.md
  - Tutorials:
      - docs/tutorial-strains.md
      - docs/tutorial-transcripts.md
      - docs/tutorial-cluster.md
  - Questions:
      - docs/paths.md
      - docs/cycles.md
      - docs/fits.md
      - docs/measurements.md
      - docs/alternatives.md
      - docs/proofs.md
      - docs/costs.md
  - Files:
      - docs/formats.md
      - docs/assemblies.md
      - docs/transcripts.md
      - docs/graph-files.md
      - docs/inputs.md
      - docs/datasets.md
      - datasets/README.md
  - Runs:
      - docs/results.md
      - docs/clusters.md
      - docs/jobs.md
      - docs/storage.md
  - Reference:
      - docs/api.md
      - docs/switching.md
      - docs/benchmarks.md
      - docs/architecture.md
      - docs/contributing.md
