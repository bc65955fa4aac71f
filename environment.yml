# sedar with the Pango that its PDF needs, on Windows, macOS or Linux. From this folder:
#   conda env create -f environment.yml
#   conda activate sedar
name: sedar
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12 # or any from 3.11 to 3.14; 3.14 compiles more slowly
  - pip
  - weasyprint>=69 # brings Pango
  - pip:
      - .
