description: The company data standard.
runtime:
  name: nodejs
  options:
    typescript: false
