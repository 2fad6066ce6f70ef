site_name: striation
site_description: Fatigue crack growth for damage-tolerance work
use_directory_urls: false # so that the built pages also open straight from the disk
strict: true

theme:
  name: material
  font: false # no web fonts
  palette: {primary: custom}
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [manual.css]
extra: {generator: false}

hooks: [tools/manual.py]
watch: [src, tools]

markdown_extensions:
  - attr_list
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - tutorial-hole.md
  - From AFGROW or NASGRO: afgrow-nasgro.md
  - How to:
      - loads.md
      - missions.md
      - Add a stress profile: weight-functions.md
      - choosing.md
      - results.md
      - assessment.md
      - studies.md
      - risk.md
      - flight-risk.md
      - updating.md
      - fitting.md
      - finite-elements.md
      - extending.md
  - Theory:
      - theory.md
      - theory-geometries.md
      - lug.md
      - theory-laws.md
      - interaction.md
      - strip-yield.md
      - unigrow.md
      - solvers.md
  - Reference:
      - cases.md
      - geometries.md
      - holes.md
      - laws.md
      - files.md
      - commands.md
      - warnings.md
      - API:
          - striation: api.md
          - striation.fitting: api-fitting.md
          - striation.fe: api-fe.md
          - striation.files: api-files.md
      - compatibility.md
  - Verification and performance:
      - verification.md
      - performance.md
  - Appendices:
      - glossary.md
      - references.md
      - architecture.md
