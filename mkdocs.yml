site_name: fesolve
theme:
  name: readthedocs
use_directory_urls: false  # so that the site opens from a folder, without a server
site_dir: build/site
hooks:
  - scripts/site_pages.py
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions:
              - scripts/site_examples.py
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            inherited_members: false
            docstring_options:
              warnings: false
