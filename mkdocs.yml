site_name: pywcsunits
use_directory_urls: false  # so that the site also opens from a folder
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  anchors: warn
  omitted_files: warn
markdown_extensions: [tables, pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            force_inspection: true  # the docstrings of the core are compiled in
            inherited_members: true
            merge_init_into_class: true
            show_bases: false
            show_root_heading: true
            show_source: false
            filters: ["!^_", "!^(add_note|args|with_traceback)$"]
nav:
  - index.md
  - How to:
      - how-to/radio-cube.md
      - how-to/spectrum.md
      - how-to/cluster.md
      - astropy.md
      - pywcs.md
  - Units: [units.md, lenient.md, physics.md]
  - Data: [api.md, fits.md, headers.md, frame.md, wcs.md, c-api.md, reference.md]
  - Project: [performance.md, architecture.md, development.md]
