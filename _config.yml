title: Stochastic Simulation
author: the stochsim developers
copyright: "2026"
logo: chapters/logo.svg
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, docs, stochsim, tests, README.md]

execute:
  # stochsim.course.site runs them instead: side by side, and with a cache
  # that knows when the package has changed.
  execute_notebooks: "off"
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist]

html:
  favicon: chapters/logo.svg
  extra_footer: Text under CC BY 4.0, code under the MIT licence.

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - stochsim.course.site
  config:
    language: en
    mathjax_path: mathjax/tex-chtml.js
    mathjax3_config:
      options:
        enableMenu: false # its entries load parts that the site leaves out
    myst_heading_anchors: 3
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_theme_options:
      navbar_persistent: [] # else two search boxes, and a dead phone menu
      use_fullscreen_button: false
      logo:
        text: Stochastic Simulation
        alt_text: Home
