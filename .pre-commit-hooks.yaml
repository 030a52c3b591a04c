- id: otsp-fmt
  name: otsp fmt
  description: Rewrite a hospital's files in the canonical layout.
  language: golang
  entry: otsp fmt
  files: \.hcl$

- id: otsp-validate
  name: otsp validate
  description: Find mistakes in a hospital without solving. Name its folder in args.
  language: golang
  entry: otsp validate
  pass_filenames: false
  # Deleting a file can break a hospital too, and pre-commit lists no deleted files.
  always_run: true

- id: otsp-test
  name: otsp test
  description: Run a hospital's own tests. Name its folder in args.
  language: golang
  entry: otsp test
  pass_filenames: false
  always_run: true
